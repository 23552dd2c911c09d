"""Atoms among others, for ASE: densities on a cell's grid."""
