"""Operators, their one-electron elements and their evaluation; the density in space."""
