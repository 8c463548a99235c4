"""Checkers for bounds on the size of automata."""
