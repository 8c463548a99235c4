"""Where no method for an inclusion is exact, try those that can only prove or only refute."""

import math
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from hdpda.automata.classes import uses_stack
from hdpda.automata.combinations.alphabets import relettered
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.simulation import FiniteSimulation
from hdpda.automata.model import Automaton, Word
from hdpda.automata.runs.ropes import rope_of
from hdpda.certificates.documents import Document, checking
from hdpda.certificates.games.strategies import Attack, Defence, strategy_to_json
from hdpda.certificates.games.winning import check_strategy
from hdpda.certificates.languages.evidence import automaton_to_json
from hdpda.certificates.languages.refutations import is_shown_to_separate
from hdpda.certificates.languages.regular import regular_language, unfolded
from hdpda.engines.inclusion.exact import emptiness
from hdpda.engines.inclusion.findings import (
    MODEST_GAME,
    Finding,
    Inquiry,
    Settings,
    outcome,
    proved,
    refuted,
    replay,
)
from hdpda.engines.inclusion.missing_word import NoWord, missing_word

if TYPE_CHECKING:
    from hdpda.engines.word_search import WordSearch

LETTER_GAME, SAT = "letter-game", "sat"

_SHORT = 6  # letters; such words are looked for before anything costly
_MIDDLING = 12  # and such words before blocks are compared, since those of `sat` are the shortest
_LONGEST = 64  # without a given length, the search ends here, or where it gets hard
RELATION, BLOCKS = "relation", "blocks"
_BRIEF, _THOROUGH = 80_000, 1_280_000  # efforts

Attempt = Generator[Finding, None, Finding | None]
Inclusion = Callable[[Automaton, Automaton, Settings], Inquiry]


class Undecidable:
    """The two automata have the same letters, in the same order. `inclusion` takes helping questions."""

    def __init__(
        self, smaller: Automaton, bigger: Automaton, settings: Settings, inclusion: Inclusion
    ) -> None:
        self._inclusion = inclusion
        self._smaller, self._bigger, self._settings = smaller, bigger, settings
        self._known = Finding(None, SAT)
        self._is_limited = settings.effort < math.inf
        self._game_is_open = not uses_stack(smaller)
        self._promising: tuple[FiniteSimulation, Attack] | None = None  # a lost game that must hold a word
        if uses_stack(smaller):
            self._note(
                "inclusion is undecidable for PDAs, unless both are VPAs with the same calls and returns"
            )

    def inquire(self) -> Inquiry:
        from hdpda.encoder.runs import WantedWord
        from hdpda.engines.word_search import WordSearch

        longest = _LONGEST if self._settings.length is None else self._settings.length
        search = WordSearch(WantedWord(self._smaller, longest, not_in=self._bigger))
        attempts = (
            self._search(search, min(_SHORT, longest)),
            self._try_shortest_word(),
            self._try_word_of_hint(),
            self._play(min(MODEST_GAME, self._settings.effort)),
            self._try_regular_languages(),
            self._relate(_BRIEF),
            self._search(search, min(_MIDDLING, longest)),
            self._compare_blocks(_BRIEF),
            self._search(search, longest),
            self._relate(_THOROUGH),
            self._compare_blocks(_THOROUGH / 4),
            self._play(self._settings.effort if self._settings.effort > MODEST_GAME else 0),
            self._insist(),
        )
        for attempt in attempts:
            if (finding := (yield from attempt)) is not None:
                return finding
            yield self._known
        return self._known

    def _search(self, search: "WordSearch", longest: int) -> Attempt:
        while search.cleared < longest and not search.gave_up:
            word = search.try_next_length(modestly=self._settings.length is None or self._is_limited)
            if word is not None:
                replay(word, self._smaller, self._bigger)
                return refuted(SAT, rope_of(word), self._smaller)
            self._known = self._known._replace(cleared=search.cleared if search.cleared >= 0 else None)
            yield self._known
        return None

    def _relate(self, effort: float) -> Attempt:
        """A simulation between the two stacks. For a finite `smaller`, the letter game has decided that."""
        from hdpda.certificates.duels.documents import invariant_to_json
        from hdpda.engines.duels.search import simulation

        yield self._known
        if not uses_stack(self._smaller) or _BRIEF < effort > self._settings.effort:
            return None
        found = simulation(self._smaller, self._bigger, min(effort, self._settings.effort))
        return None if found is None else proved(RELATION, "relation", lambda: invariant_to_json(found))

    def _compare_blocks(self, effort: float) -> Attempt:
        from hdpda.certificates.languages.blocks import word_only_in
        from hdpda.solvers.sat import SolverGaveUp

        yield self._known
        if self._is_limited:
            return None
        try:
            word = word_only_in(self._smaller, self._bigger, effort)
        except (TooLargeError, SolverGaveUp):
            return None
        if word is None:
            return proved(BLOCKS, "blocks", dict)
        return refuted(BLOCKS, rope_of([self._smaller.letter_index[name] for name in word]), self._smaller)

    def _try_shortest_word(self) -> Attempt:
        finding = yield from self._quietly(emptiness(self._smaller))
        if finding.holds:
            return proved(finding.method, "empty", lambda: {"empty": finding.evidence()})
        return self._refutation(finding)

    def _try_word_of_hint(self) -> Attempt:
        if self._bigger.hint is None:
            return None
        finding = yield from self._quietly(
            self._inclusion(self._smaller, self._bigger.hint(), Settings(effort=self._settings.effort))
        )
        return self._refutation(finding._replace(method="hint"))

    def _try_regular_languages(self) -> Attempt:
        """Put a DFA in the place of a family that is proved to have its language."""
        from hdpda.engines.games.solve import solve

        pair = [self._smaller, self._bigger]
        for side in (1, 0):
            if pair[side].hint is not None and (language := regular_language(pair[side], solve)).confirmed:
                pair[side] = relettered(language.dfa.to_automaton(), self._smaller.letters)
                finding = yield from self._quietly(self._inclusion(pair[0], pair[1], self._settings))
                if not finding.holds:
                    return self._refutation(finding)
                return proved(finding.method, "chain", partial(self._chain, pair[side], side, finding))
        return None

    def _chain(self, dfa: Automaton, side: int, finding: Finding) -> Document:
        """The finding is one link. That the DFA may stand for its side is the other, proved anew."""

        def evidence(smaller: Automaton, bigger: Automaton, length: int | None = None) -> Document:
            with checking("the evidence"):
                return outcome(self._inclusion(smaller, bigger, Settings(length=length))).evidence()

        if side == 0:
            lower, upper = evidence(self._smaller, dfa), finding.evidence()
        elif (finite := unfolded(self._bigger)) is not None:
            lower = finding.evidence()
            upper = {"proof": "unfolding", "unfolded": evidence(dfa, finite)}
        else:
            lower = finding.evidence()
            upper = evidence(dfa, replace(self._bigger, hint=None), length=0)
        return {"middle": automaton_to_json(dfa), "lower": lower, "upper": upper}

    def _play(self, budget: float) -> Attempt:
        from hdpda.engines.games.solve import solve
        from hdpda.engines.inclusion.longest_play import longest_play

        yield self._known
        if not (self._game_is_open and budget):
            return None
        game = FiniteSimulation(self._smaller, self._bigger)
        try:
            strategy = solve(game, budget=budget)
        except TooLargeError:
            return None
        self._game_is_open = False
        check_strategy(game, strategy)
        if isinstance(strategy, Defence):
            return proved(LETTER_GAME, "letter-game", partial(strategy_to_json, strategy))
        word = missing_word(game, strategy)
        if word not in (NoWord.TOO_LONG, NoWord.GAVE_UP):
            return self._outcome(word)
        if is_shown_to_separate(candidate := longest_play(game, strategy), self._smaller, self._bigger):
            return refuted(LETTER_GAME, candidate, self._smaller)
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
        while self._promising is not None and not self._is_limited:
            if (word := missing_word(*self._promising, effort)) is not NoWord.GAVE_UP:
                return self._outcome(word)
            effort *= 2
            yield self._known
        return None

    def _outcome(self, word: Word | NoWord) -> Finding | None:
        if not isinstance(word, NoWord):
            replay(word, self._smaller, self._bigger)
            return refuted(LETTER_GAME, rope_of(word), self._smaller)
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

    def _refutation(self, finding: Finding) -> Finding | None:
        """If the word of a helping inquiry serves ours."""
        if finding.word is None or not is_shown_to_separate(finding.word, self._smaller, self._bigger):
            return None
        return refuted(finding.method, finding.word, self._smaller)

    def _note(self, note: str) -> None:
        """Why nothing is settled. A later reason replaces an earlier one."""
        self._known = self._known._replace(notes=(note,))
