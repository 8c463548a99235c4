"""Checkers for verdicts on history-determinism."""
