"""A question as CNF or SMT, and a model as an answer. Nothing here runs a solver."""
