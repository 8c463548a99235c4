"""The answer of `check`."""

from dataclasses import dataclass, field

from hdpda.automata.model import NamedWord
from hdpda.automata.runs.ropes import CompressedWord
from hdpda.runtime.answer import Answer


@dataclass(frozen=True, kw_only=True)
class LostOption:
    """One way to make the choice, and a continuation that it loses."""

    move: str  # the rule that it starts with as `.pda` text, or `start in STATE`
    rule: int | None = field(repr=False)  # its index in the automaton's rules
    line: int | None
    state: str  # where it leads
    loses: NamedWord | None  # accepted after the prefix and the letter, but not from there; None if too long
    loses_compressed: CompressedWord | None = None
    origin: str | None = None  # the move in its author's terms, such as `expand S -> a S b`


@dataclass(frozen=True, kw_only=True)
class Choice:
    """A choice that cannot be made: after this prefix, on this letter, each move loses a continuation."""

    prefix: NamedWord | None  # None if too long to print
    prefix_compressed: CompressedWord | None = None
    state: str | None  # None for the choice of an initial state
    top: str | None  # None on the empty stack
    letter: str | None  # None for the choice of an initial state
    options: tuple[LostOption, ...]
    steps: tuple[str, ...] = ()  # the origins of the ε-moves made since the letter was named
    detours: tuple[str, ...] = ()  # and of those here that lose nothing yet, but only put the choice off
    at_the_end: bool = field(default=False, repr=False)  # whether the letter is the end marker


@dataclass(frozen=True, kw_only=True)
class ChoiceRule:
    move: str  # as `.pda` text, or `start in STATE`
    line: int | None
    origin: str | None = None  # as in `LostOption`


@dataclass(frozen=True, kw_only=True)
class ChoiceStatus:
    """A choice is harmless if, however the others are made, one of its moves keeps every continuation."""

    state: str | None  # None for the choice of an initial state
    letter: str | None
    harmless: bool  # if not, it is open
    rules: tuple[ChoiceRule, ...]


@dataclass(frozen=True, kw_only=True)
class CheckAnswer(Answer):
    """`hd`, `not-hd` or `unknown`; against a language also `wrong-language` and `not-hd-for-language`.

    >>> import hdpda
    >>> answer = hdpda.check(hdpda.load("examples/palindromes.pda"))
    >>> answer.depth
    5
    """

    words: tuple[NamedWord, ...] | None = None  # accepted words that no resolver serves together
    depth: int | None = None  # the longest of them; with `unknown`, the length up to which none exist
    word: NamedWord | None = None  # with `wrong-language`: one on which the languages differ
    deterministic: bool | None = None
    choice: Choice | None = None
    resolver_conditions: tuple[str, ...] = ()  # with `hd` beyond VPAs: when to take which move
    with_end_marker: str | None = None  # the verdict with the marker, if trailing ε-moves are at fault
    choices: tuple[ChoiceStatus, ...] = ()  # with `unknown`: all that the automaton has
