"""The formula that says: some automaton of this shape and class has this language."""
