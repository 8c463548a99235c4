"""Linear arithmetic over the naturals: formulas, elimination and semilinear sets."""
