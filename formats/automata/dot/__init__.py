"""Automata in the DOT of AALpy and LearnLib."""
