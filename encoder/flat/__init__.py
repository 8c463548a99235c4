"""The runs of a flat automaton, and the correctness of a resolver for it, in linear arithmetic."""
