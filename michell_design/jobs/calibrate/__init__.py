"""``michell calibrate``: a prediction fitted to a towing test."""
