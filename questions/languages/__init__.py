"""Questions about languages: emptiness, universality, inclusion and equality."""

from hdpda.questions.languages.answer import LanguageAnswer
from hdpda.questions.languages.asking import empty, equal, subset, universal

__all__ = ["LanguageAnswer", "empty", "equal", "subset", "universal"]
