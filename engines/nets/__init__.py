"""Decide history-determinism for one-counter nets, through the one-token game."""
