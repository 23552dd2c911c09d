"""Atoms among others, for ASE: promolecules, Hirshfeld charges, and densities on a cell's grid."""
