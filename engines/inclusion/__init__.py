"""Searches for a proof of an inclusion, or for a word that refutes it."""
