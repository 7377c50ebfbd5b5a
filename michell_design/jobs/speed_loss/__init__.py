"""``michell speed-loss``: the speed that a vessel holds in a sea, and the comfort on board."""
