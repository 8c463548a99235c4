"""Make an automaton smaller without changing its language or its verdict."""

from hdpda.engines.reduce.search import reduce

__all__ = ["reduce"]
