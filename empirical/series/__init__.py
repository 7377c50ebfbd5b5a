"""Resistance by regressions on systematic series of towing tests. Each takes main dimensions, and has a range."""
