"""Strategies in pushdown games, and their check."""
