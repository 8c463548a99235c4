"""Checkers for claims about languages."""
