"""What a wave function is: shells and terms, the CSF list, orbitals and states."""
