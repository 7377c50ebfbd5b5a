"""A voyage: its legs and stops, the time and energy that they take, and the battery or fuel that is left."""
