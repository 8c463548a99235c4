"""Benchmarks, the catalogue and the replay of the paper, as tables and plots."""
