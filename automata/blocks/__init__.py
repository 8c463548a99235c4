"""Languages of blocks under a linear condition, and arguments about them."""
