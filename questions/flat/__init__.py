"""History-determinism of flat automata, for all word lengths. See docs/flat-automata.md."""

from hdpda.questions.flat.documents import replay
from hdpda.questions.flat.prover import check_flat, flat_obstacle, flat_smtlib

__all__ = ["check_flat", "flat_obstacle", "flat_smtlib", "replay"]
