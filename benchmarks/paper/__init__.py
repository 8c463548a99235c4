"""A replay of the paper's results on small instances."""

from hdpda.benchmarks.paper.replay import paper
from hdpda.benchmarks.paper.results import PaperResult

__all__ = ["PaperResult", "paper"]
