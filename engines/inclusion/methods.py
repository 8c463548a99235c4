"""Pick the method for one inclusion. Where none is exact, try those that can only prove or only refute."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass, replace

from hdpda.automata.classes import is_deterministic, uses_stack
from hdpda.automata.combinations.alphabets import aligned, relettered
from hdpda.automata.constructions.trim import trim
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.simulation import FiniteSimulation
from hdpda.automata.languages.embedding import is_part_of, looks_renamed
from hdpda.automata.model import Automaton, Word
from hdpda.certificates.games.strategies import Attack, Defence
from hdpda.certificates.games.winning import check_strategy
from hdpda.certificates.languages.regular import regular_language
from hdpda.encoder.runs import WantedWord
from hdpda.engines.games.solve import solve
from hdpda.engines.inclusion.exact import by_subsets, emptiness, in_deterministic
from hdpda.engines.inclusion.findings import (
    Finding,
    Inquiry,
    is_shown_to_separate,
    replay,
    rope_of,
    with_shortcut,
)
from hdpda.engines.inclusion.longest_play import longest_play
from hdpda.engines.inclusion.missing_word import NoWord, missing_word
from hdpda.engines.word_search import WordSearch

LETTER_GAME, SAME_RULES, SAT = "letter-game", "same-rules", "sat"

_SHORT = 6  # letters; such words are looked for before anything costly
_LONGEST = 64  # without a given length, the search ends here, or where it gets hard
_MODEST_GAME = 2_000_000  # gates; a larger game waits until the search has ended

Attempt = Generator[Finding, None, Finding | None]


@dataclass(frozen=True, kw_only=True)
class Settings:
    assume_hd: bool = False
    length: int | None = None
    bigger_name: str = "B"  # in notes
    is_proved_hd: Callable[[Automaton], bool] = is_deterministic


def inclusion(smaller: Automaton, bigger: Automaton, settings: Settings) -> Inquiry:
    """Words are over the letters of `smaller`."""
    first, second = aligned(smaller, bigger)
    if is_part_of(first, second):
        return Finding(True, SAME_RULES)
    inquiry = _by_class(smaller, bigger, first, second, settings)
    return (yield from with_shortcut(inquiry, SAME_RULES, lambda: _is_a_copy(first, second)))


def _is_a_copy(smaller: Automaton, bigger: Automaton) -> bool:
    """Up to names and useless rules."""
    if looks_renamed(smaller, bigger):
        return True
    useful = trim(smaller)
    return is_part_of(useful, bigger) or (
        len(useful.rules) <= len(bigger.rules) and looks_renamed(useful, trim(bigger))
    )


def _by_class(
    smaller: Automaton, bigger: Automaton, first: Automaton, second: Automaton, settings: Settings
) -> Inquiry:
    """`first` and `second` are the two automata, aligned."""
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
        self._promising: tuple[FiniteSimulation, Attack] | None = None  # a lost game that must hold a word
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
            self._insist(),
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
            if pair[side].hint is not None and (language := regular_language(pair[side], solve)).confirmed:
                pair[side] = relettered(language.dfa.to_automaton(), self._smaller.letters)
                finding = yield from self._quietly(inclusion(pair[0], pair[1], self._settings))
                return finding if finding.holds or self._refutes(finding) else None
        return None

    def _play(self, budget: float) -> Attempt:
        yield self._known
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
        word = missing_word(game, strategy)
        if word not in (NoWord.TOO_LONG, NoWord.GAVE_UP):
            return self._outcome(word)
        if is_shown_to_separate(candidate := longest_play(game, strategy), self._smaller, self._bigger):
            return Finding(False, LETTER_GAME, candidate)
        name, assumed = self._settings.bigger_name, self._settings.assume_hd
        if assumed or self._settings.is_proved_hd(self._bigger):
            self._promising = (game, strategy) if word is NoWord.GAVE_UP else None
            self._note(
                f"the letter game is lost and {name} is {'assumed to be ' * assumed}history-deterministic, "
                "so a word is missing, but none was reached"
            )
        else:
            self._note(f"the letter game is lost, so a word is missing if {name} is HD (--assume-hd)")
        return None

    def _insist(self) -> Attempt:
        """There is no `no` without a word. History-determinism only promises that this search ends."""
        effort = 2
        while self._promising is not None:
            if (word := missing_word(*self._promising, effort)) is not NoWord.GAVE_UP:
                return self._outcome(word)
            effort *= 2
            yield self._known
        return None

    def _outcome(self, word: Word | NoWord) -> Finding | None:
        if not isinstance(word, NoWord):
            replay(word, self._smaller, self._bigger)
            return Finding(False, LETTER_GAME, rope_of(word))
        if word is NoWord.NOT_HD:
            name, despite = self._settings.bigger_name, ", despite --assume-hd" * self._settings.assume_hd
            self._note(
                f"{name} is not history-deterministic{despite}, so the lost letter game proves nothing"
            )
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
        return finding.word is not None and is_shown_to_separate(finding.word, self._smaller, self._bigger)

    def _note(self, note: str) -> None:
        """Why nothing is settled. A later reason replaces an earlier one."""
        self._known = self._known._replace(notes=(note,))
