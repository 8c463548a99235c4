"""Automata made from automata."""
