"""Vessels and towing tests, compared at the same speeds."""
