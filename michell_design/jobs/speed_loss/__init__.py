"""``michell speed-loss``: the speed that a SWATH keeps in wind and head seas."""
