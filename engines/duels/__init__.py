"""Searches for a set of positions that she can stay in during a duel. `search` lists them."""
