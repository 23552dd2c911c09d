"""What the ASE calculator needs: the source of its state, the fields of results, and grids."""
