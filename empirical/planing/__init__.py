"""Hard-chine craft: their planing surfaces, and the formulas for those."""
