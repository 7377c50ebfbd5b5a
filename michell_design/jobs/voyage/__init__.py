"""A voyage: the time, the energy, and the battery or the fuel, leg by leg."""
