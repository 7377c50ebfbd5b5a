"""Motions and added resistance in regular waves."""
