"""Towing tests: reading a table of test points, and scaling a model's resistance to its ship."""
