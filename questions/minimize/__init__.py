"""The least size of an automaton of some class for a language, with proofs of both bounds."""

from hdpda.questions.minimize.answer import MinimizeAnswer, ShapeStatus
from hdpda.questions.minimize.asking import minimize

__all__ = ["MinimizeAnswer", "ShapeStatus", "minimize"]
