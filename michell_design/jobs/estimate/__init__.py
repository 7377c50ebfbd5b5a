"""``michell estimate``: resistance from main dimensions. ``michell extrapolate`` shows its curve in the same way."""
