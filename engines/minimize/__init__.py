"""The search for a smallest automaton."""
