"""Checkers for the verdicts of `game` and `synthesize`."""
