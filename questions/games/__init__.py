"""Who wins a game whose winning condition is the language of a pushdown automaton?"""

from hdpda.questions.games.answer import GameAnswer
from hdpda.questions.games.evidence import replay
from hdpda.questions.games.question import game

__all__ = ["GameAnswer", "game", "replay"]
