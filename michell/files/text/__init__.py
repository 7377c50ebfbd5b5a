"""Reading bytes, text, lines and cells. Nothing in this package knows what the numbers mean."""
