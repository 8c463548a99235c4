"""The letter game of a flat automaton, solved for all block lengths at once."""
