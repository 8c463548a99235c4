"""Commands that write an automaton or a picture."""
