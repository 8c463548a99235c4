"""Prove by pumping that a language is not context-free, not deterministic, or not history-deterministic."""

from hdpda.questions.prove.evidence import pumping_script, replay
from hdpda.questions.prove.question import ProofAnswer, prove

__all__ = ["ProofAnswer", "prove", "pumping_script", "replay"]
