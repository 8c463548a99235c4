"""Linear invariants: solve a finite corner of the game, fit conditions to it, and let Z3 test them."""
