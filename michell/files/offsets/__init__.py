"""The grid of offsets that every reader returns, and how that grid is faired, floated and turned bow forward."""
