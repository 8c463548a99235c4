"""Finitely described sets of positions in a duel, and the check that she can stay in them for all stacks."""
