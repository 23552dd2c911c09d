"""Analyses of the electron density."""
