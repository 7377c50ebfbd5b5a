"""Motions and added resistance in regular waves, by speed, heading and wavelength."""
