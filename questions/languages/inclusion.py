"""Pick the method for one inclusion. Where none is exact, try those that can only prove or only refute."""

import math
from collections.abc import Generator
from dataclasses import dataclass, replace

from hdpda.automata.classes import is_deterministic, uses_stack
from hdpda.automata.constructions.alphabets import aligned, relettered
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.simulation import FiniteSimulation
from hdpda.automata.inclusion import is_part_of
from hdpda.automata.model import Automaton
from hdpda.automata.ropes import PRINTABLE_LENGTH, items, length
from hdpda.certificates.games import check_strategy
from hdpda.certificates.strategies import Defence
from hdpda.encoder.runs import WantedWord
from hdpda.questions.answer import aside
from hdpda.questions.languages.evidence import Finding, Inquiry, replay, rope_of, separates
from hdpda.questions.languages.exact import by_subsets, emptiness, in_deterministic
from hdpda.questions.regular_language import regular_language
from hdpda.questions.word_search import WordSearch
from hdpda.solvers.games.solve import solve
from hdpda.solvers.missing_word import NoWord, missing_word

LETTER_GAME, SAT = "letter-game", "sat"

_SHORT = 6  # letters; such words are looked for before anything costly
_LONGEST = 64  # without a given length, the search ends here, or where it gets hard
_MODEST_GAME = 2_000_000  # gates; a larger game waits until the search has ended
_HD_SECONDS = 10.0

Attempt = Generator[Finding, None, Finding | None]


@dataclass(frozen=True, kw_only=True)
class Settings:
    assume_hd: bool = False
    length: int | None = None
    bigger_name: str = "B"  # in notes


def inclusion(smaller: Automaton, bigger: Automaton, settings: Settings) -> Inquiry:
    """Words are over the letters of `smaller`."""
    first, second = aligned(smaller, bigger)
    if is_part_of(first, second):
        return Finding(True, "same-rules")
    vpas = None if first.kinds is None or is_deterministic(second) else (first, second)
    if first.kinds is not None and uses_stack(bigger):
        return (yield from by_subsets(first, second, vpas))
    plain = [replace(relettered(each, first.letters), hint=each.hint) for each in (smaller, bigger)]
    if not uses_stack(bigger):
        return (yield from by_subsets(plain[0], plain[1], vpas))
    if not uses_stack(smaller) and is_deterministic(bigger):
        return (yield from in_deterministic(*plain))
    return (yield from _Undecidable(plain[0], plain[1], settings).inquire())


class _Undecidable:
    """The two automata have the same letters, in the same order."""

    def __init__(self, smaller: Automaton, bigger: Automaton, settings: Settings) -> None:
        self._smaller, self._bigger, self._settings = smaller, bigger, settings
        self._known = Finding(None, SAT)
        self._game_is_open = not uses_stack(smaller)
        if uses_stack(smaller):
            self._note(
                "inclusion is undecidable for PDAs, unless both are VPAs with the same calls and returns"
            )

    def inquire(self) -> Inquiry:
        longest = _LONGEST if self._settings.length is None else self._settings.length
        search = WordSearch(WantedWord(self._smaller, longest, not_in=self._bigger))
        attempts = (
            self._search(search, min(_SHORT, longest)),
            self._try_shortest_word(),
            self._try_word_of_hint(),
            self._play(_MODEST_GAME),
            self._try_regular_languages(),
            self._search(search, longest),
            self._play(math.inf),
        )
        for attempt in attempts:
            if (finding := (yield from attempt)) is not None:
                return finding
            yield self._known
        return self._known

    def _search(self, search: WordSearch, longest: int) -> Attempt:
        while search.cleared < longest and not search.gave_up:
            word = search.try_next_length(modestly=self._settings.length is None)
            if word is not None:
                replay(word, self._smaller, self._bigger)
                return Finding(False, SAT, rope_of(word))
            self._known = self._known._replace(cleared=search.cleared if search.cleared >= 0 else None)
            yield self._known
        return None

    def _try_shortest_word(self) -> Attempt:
        finding = yield from self._quietly(emptiness(self._smaller))
        return finding if finding.holds or self._refutes(finding) else None

    def _try_word_of_hint(self) -> Attempt:
        if self._bigger.hint is None:
            return None
        finding = yield from self._quietly(inclusion(self._smaller, self._bigger.hint(), Settings()))
        return finding._replace(method="hint") if self._refutes(finding) else None

    def _try_regular_languages(self) -> Attempt:
        """Put a DFA in the place of a family that is proved to have its language."""
        pair = [self._smaller, self._bigger]
        for side in (1, 0):
            if pair[side].hint is not None and (language := regular_language(pair[side])).confirmed:
                pair[side] = relettered(language.dfa.to_automaton(), self._smaller.letters)
                finding = yield from self._quietly(inclusion(pair[0], pair[1], self._settings))
                return finding if finding.holds or self._refutes(finding) else None
        return None

    def _play(self, budget: float) -> Attempt:
        if not self._game_is_open:
            return None
        game = FiniteSimulation(self._smaller, self._bigger)
        try:
            strategy = solve(game, budget=budget)
        except TooLargeError:
            return None
        self._game_is_open = False
        check_strategy(game, strategy)
        if isinstance(strategy, Defence):
            return Finding(True, LETTER_GAME)
        name, undecided = self._settings.bigger_name, self._known
        if self._settings.assume_hd:
            self._lose(f"this rests on the assumption that {name} is history-deterministic")
            yield self._known
        word = missing_word(game, strategy)
        if not isinstance(word, NoWord):
            replay(word, self._smaller, self._bigger)
            return Finding(False, LETTER_GAME, rope_of(word))
        if word is NoWord.NOT_HD:
            self._known = undecided
            despite = ", despite --assume-hd" if self._settings.assume_hd else ""
            self._note(
                f"{name} is not history-deterministic{despite}, so the lost letter game proves nothing"
            )
        elif not self._settings.assume_hd:
            if _is_proved_hd(self._bigger):
                self._lose(f"{name} is history-deterministic and loses the letter game")
            else:
                self._note(f"the letter game is lost, which means `no` if {name} is HD (--assume-hd)")
        return None

    def _quietly(self, inquiry: Inquiry) -> Inquiry:
        """What a helping inquiry knows on its way says nothing about ours."""
        try:
            while True:
                next(inquiry)
                yield self._known
        except StopIteration as end:
            finding: Finding = end.value
            return finding

    def _refutes(self, finding: Finding) -> bool:
        if finding.word is None or length(finding.word) > PRINTABLE_LENGTH:
            return False
        return separates(tuple(items(finding.word)), self._smaller, self._bigger)

    def _note(self, note: str) -> None:
        self._known = self._known._replace(notes=(*self._known.notes, note))

    def _lose(self, reason: str) -> None:
        self._known = self._known._replace(holds=False, method=LETTER_GAME)
        self._note(f"no missing word was reached; {reason}")


def _is_proved_hd(automaton: Automaton) -> bool:
    from hdpda.questions.check import check  # heavy, and seldom needed

    return aside(lambda: check(automaton, end_marker=True, timeout=_HD_SECONDS)).holds is True
