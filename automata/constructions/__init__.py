"""Automata made from one automaton."""
