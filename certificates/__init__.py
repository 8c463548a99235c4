"""Evidence and its checkers. Imports only `automata`, so it cannot share a solver's bug."""
