"""Solvers for pushdown games."""
