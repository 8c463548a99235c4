"""Letters that stand for sets of bit vectors."""
