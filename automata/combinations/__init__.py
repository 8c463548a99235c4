"""Automata made from two automata."""
