"""Choices in the user's terms: those that fail, those that are open, and how a resolver makes them."""
