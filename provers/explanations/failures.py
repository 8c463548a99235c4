"""Find, in a refutation, a choice that cannot be made."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from hdpda.automata.builder import letter_name, symbol_name
from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Move, NamedWord, Word
from hdpda.automata.runs.membership import accepting_run
from hdpda.automata.runs.ropes import CompressedWord, Rope, compress, items, length
from hdpda.formats.automata.pda import rule_text
from hdpda.formats.tokens import token_of
from hdpda.provers.answer import Choice, LostOption

if TYPE_CHECKING:
    from hdpda.engines.tokens.plays import LastChoice

_MAX_LETTERS = 500_000  # that all membership tests together may read
_MAX_EPSILON_CONFIGURATIONS = 200
_PLAIN_LENGTH = 100_000


class _At(NamedTuple):
    state: int
    stack: tuple[int, ...]

    def after(self, move: Move) -> "_At":
        return _At(move.target, self.stack[:-1] + move.write)


def _option(
    automaton: Automaton, move: Move, loses: NamedWord | None, compressed: CompressedWord | None = None
) -> LostOption:
    state = automaton.states[move.target]
    rule = move.rule if move.rule >= 0 else None
    return LostOption(
        move=f"start in {token_of(state)}" if rule is None else rule_text(automaton, automaton.rules[rule]),
        rule=rule,
        line=None if rule is None else automaton.line_of(rule),
        state=state,
        loses=loses,
        loses_compressed=compressed,
        origin=None if rule is None else automaton.origin_of(rule),
    )


def choice_in_strategy(vpa: Automaton, last: "LastChoice") -> Choice:
    def spelt(rope: Rope) -> tuple[NamedWord | None, CompressedWord | None]:
        if length(rope) <= _PLAIN_LENGTH:
            return vpa.spell(tuple(items(rope))), None
        return None, compress(rope, vpa.letters.__getitem__)

    prefix, compressed = spelt(last.prefix)
    return Choice(
        prefix=prefix,
        prefix_compressed=compressed,
        state=None if last.letter is None else vpa.states[last.lemma.control[0]],
        top=symbol_name(vpa, last.lemma.top[0]),
        letter=None if last.letter is None else vpa.letters[last.letter],
        options=tuple(_option(vpa, move, *spelt(rest)) for move, rest in last.options),
    )


def choice_in_words(automaton: Automaton, words: Sequence[Word], marker: int | None) -> Choice | None:
    """Resolve greedily, keeping every word, until no move does. None if that takes too long."""
    try:
        return _Greedy(automaton, marker).first_failure(list(words))
    except TooLargeError:
        return None


class _Greedy:
    def __init__(self, automaton: Automaton, marker: int | None) -> None:
        self._automaton = automaton
        self._marker = marker
        self._letters_read = 0

    def first_failure(self, words: list[Word]) -> Choice | None:
        automaton = self._automaton
        starts = [Move(state, (BOTTOM,), -1) for state in automaton.initial]
        losses = [self._lost(_At(move.target, move.write), words, 0, True) for move in starts]
        if None not in losses:
            return self._choice((), None, None, list(zip(starts, losses, strict=True)))
        queue = [(_At(starts[losses.index(None)].target, (BOTTOM,)), words, 0)]
        for at, group, position in queue:
            for letter in dict.fromkeys(word[position] for word in group if len(word) > position):
                chosen = [word for word in group if word[position : position + 1] == (letter,)]
                if len(chosen) > 1 or (automaton.has_epsilon and self._marker is None):
                    outcome = self._answer(at, chosen, position)
                    if isinstance(outcome, Choice):
                        return outcome
                    if outcome is not None:
                        queue.append((outcome, chosen, position + 1))
        return None

    def _answer(self, first: _At, words: list[Word], position: int) -> _At | Choice | None:
        """Where moves that keep all words lead, or else the choice that stops them."""
        letter = words[0][position]
        stops: list[tuple[int, Choice]] = []
        queue, steps = [first], {first: tuple[int, ...]()}  # with the rules that lead there
        for at in queue:
            if len(queue) > _MAX_EPSILON_CONFIGURATIONS:
                break
            by_letter = self._automaton.moves(at.state, at.stack[-1])
            reading, silent = by_letter.get(letter, ()), by_letter.get(EPSILON, ())
            if len(reading) == 1 and not self._automaton.has_epsilon:
                return at.after(reading[0])
            losses = []
            for move in reading:
                losses.append((move, self._lost(at.after(move), words, position + 1, True)))
                if losses[-1][1] is None:
                    return at.after(move)
            for move in silent:
                if (lost := self._lost(at.after(move), words, position, False)) is not None:
                    losses.append((move, lost[1:]))
                elif at.after(move) not in steps:
                    queue.append(at.after(move))
                    steps[queue[-1]] = (*steps[at], move.rule)
            if losses:  # ε-moves that lose nothing only put the choice off
                postponing = len(reading) + len(silent) - len(losses)
                stops.append((postponing, self._choice(words[0][:position], at, letter, losses, steps[at])))
        if len(queue) > _MAX_EPSILON_CONFIGURATIONS:
            stops = [stop for stop in stops if stop[0] == 0]
        return min(stops, key=lambda stop: stop[0])[1] if stops else None

    def _lost(self, at: _At, words: list[Word], position: int, just_read: bool) -> Word | None:
        for word in words:
            rest = word[position:]
            self._letters_read += len(rest) + len(at.stack)
            if self._letters_read > _MAX_LETTERS:
                raise TooLargeError
            if just_read and not rest:
                if at.state not in self._automaton.final:
                    return rest
            elif accepting_run(self._automaton, rest, [at.state], at.stack) is None:
                return rest
        return None

    def _can_finish(self, at: _At, move: Move) -> bool:
        """Rules in a row with one origin are one step for its author, who never sees one that gets stuck."""
        automaton, origin = self._automaton, self._automaton.origin_of(move.rule)
        while True:
            at = at.after(move)
            rest = self._leaving.get(at.state, [])
            if len(rest) != 1 or automaton.origin_of(rest[0]) != origin or rest[0] == move.rule:
                return True
            moves = automaton.moves(at.state, at.stack[-1]).get(EPSILON)
            if not moves:
                return automaton.rules[rest[0]].letter != EPSILON
            move = moves[0]

    @cached_property
    def _leaving(self) -> dict[int, list[int]]:
        leaving: dict[int, list[int]] = {}
        for index, rule in enumerate(self._automaton.rules):
            leaving.setdefault(rule.source, []).append(index)
        return leaving

    def _choice(
        self,
        prefix: Word,
        at: _At | None,
        letter: int | None,
        losses: Sequence[tuple[Move, Word | None]],
        steps: Sequence[int] = (),
    ) -> Choice:
        automaton = self._automaton

        def spelt(word: Word | None) -> NamedWord:
            return automaton.spell(tuple(part for part in word or () if part != self._marker))

        detours = []
        if automaton.origins and at is not None:
            losing, silent = (
                {move for move, _ in losses},
                automaton.moves(at.state, at.stack[-1]).get(EPSILON, ()),
            )
            detours = [move for move in silent if move not in losing]
            losses = [loss for loss in losses if self._can_finish(at, loss[0])] or losses
        return Choice(
            steps=tuple(
                filter(None, (automaton.origin_of(rule) for rule in steps if automaton.line_of(rule)))
            ),
            detours=tuple(filter(None, (automaton.origin_of(move.rule) for move in detours))),
            at_the_end=letter is not None and letter == self._marker,
            prefix=spelt(prefix),
            state=None if at is None else automaton.states[at.state],
            top=None if at is None else symbol_name(automaton, at.stack[-1]),
            letter=None if letter is None else letter_name(automaton, letter),
            options=tuple(_option(automaton, move, spelt(lost)) for move, lost in losses),
        )
