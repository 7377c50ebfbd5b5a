"""Resistance and power against speed, beside the systematic series. The report builds on this job's `Prediction`."""
