"""The same state on other orbitals."""
