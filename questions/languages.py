"""Emptiness, universality, inclusion and equality, each as one or two inclusions."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from hdpda.automata.model import Automaton, NamedWord
from hdpda.automata.notations.wildcards import covering
from hdpda.automata.runs.ropes import EMPTY, PRINTABLE_LENGTH, CompressedWord, Rope, compress, items
from hdpda.automata.runs.ropes import length as length_of
from hdpda.certificates.documents import certificate, checking
from hdpda.certificates.languages.comparisons import inclusions
from hdpda.certificates.languages.evidence import automaton_to_json
from hdpda.certificates.languages.refutations import REPLAYED_IN_FULL
from hdpda.engines.inclusion.exact import emptiness
from hdpda.engines.inclusion.findings import Finding, Inquiry, Settings
from hdpda.engines.inclusion.methods import inclusion
from hdpda.questions.arguments import check_length
from hdpda.questions.run_steps import Rejection, rejection, search
from hdpda.runtime.answer import DEFAULT_TIMEOUT, UNKNOWN, Answer, answer_within
from hdpda.runtime.progress import report

YES, NO = "yes", "no"

_UNASKED = Finding(None, "none")


@dataclass(frozen=True, kw_only=True)
class LanguageAnswer(Answer):
    """`yes`, `no` with a word that shows it, or `unknown`.

    >>> import hdpda
    >>> answer = hdpda.empty(hdpda.load("examples/height-parity.pda"))
    >>> answer.verdict, answer.word, answer.length
    ('no', ('a', 'r'), 2)
    """

    word: NamedWord | None = None  # None if too long to print
    word_compressed: CompressedWord | None = None  # only then
    length: int | None = None  # of the word; with `unknown`, the length up to which there is none
    accepted_by: str | None = None  # "A" or "B", if either accepts the word
    read: int | None = None  # as in `run`, for the automaton that rejects the word
    rejection: Rejection | None = None  # both are None beyond 1,000 letters


def empty(
    automaton: Automaton,
    *,
    certify: bool = True,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> LanguageAnswer:
    """Whether the automaton accepts no word. Exact for every PDA; a `no` has a shortest word.

    >>> import hdpda
    >>> hdpda.empty(hdpda.parse("initial p\\nfinal q\\np a [X] -> q pop")).verdict
    'yes'
    """
    return answer_within(
        LanguageAnswer, partial(_ask, "empty", automaton, None, Settings(), certify), timeout, max_memory
    )


def universal(
    automaton: Automaton,
    *,
    assume_hd: bool = False,
    length: int | None = None,
    certify: bool = True,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> LanguageAnswer:
    """Whether the automaton accepts every word over its letters. The options are those of `subset`.

    >>> import hdpda
    >>> "".join(hdpda.universal(hdpda.catalogue("C_1")).word)
    '$0$1#'
    """
    job = partial(_ask, "universal", automaton, None, _settings(assume_hd, length), certify)
    return answer_within(LanguageAnswer, job, timeout, max_memory)


def subset(
    smaller: Automaton,
    bigger: Automaton,
    *,
    assume_hd: bool = False,
    length: int | None = None,
    certify: bool = True,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> LanguageAnswer:
    """Whether `bigger` accepts every word of `smaller`.

    Exact for two VPAs, for a PDA inside a finite automaton, and for a finite automaton inside an HD-PDA.
    Elsewhere words of up to `length` letters are searched; by default, as long as that is easy. With
    `assume_hd`, a lost letter game shows that a word is missing, so the search for it goes on. Without
    `certify` the evidence is checked all the same, but not written down as the answer's `certificate`.

    >>> import hdpda
    >>> anything = hdpda.parse("initial p\\nfinal p\\np a -> p\\np b -> p")
    >>> hdpda.subset(hdpda.load("examples/palindromes.pda"), anything).word
    ('#',)
    """
    job = partial(_ask, "subset", smaller, bigger, _settings(assume_hd, length), certify)
    return answer_within(LanguageAnswer, job, timeout, max_memory)


def equal(
    first: Automaton,
    second: Automaton,
    *,
    assume_hd: bool = False,
    length: int | None = None,
    certify: bool = True,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> LanguageAnswer:
    """Whether the two accept the same words: `subset` both ways, taking turns.

    >>> import hdpda
    >>> parity = hdpda.load("examples/height-parity.pda")
    >>> hdpda.equal(parity, parity).verdict
    'yes'
    """
    job = partial(_ask, "equal", first, second, _settings(assume_hd, length), certify)
    return answer_within(LanguageAnswer, job, timeout, max_memory)


def _settings(assume_hd: bool, length: int | None) -> Settings:
    check_length("--length", length)
    return Settings(assume_hd=assume_hd, length=length, is_proved_hd=_is_proved_hd)


class _Side(NamedTuple):
    """The smaller automaton of an inclusion."""

    name: str | None
    letters: tuple[str, ...]


# What the user calls the smaller and the bigger automaton of each inclusion.
_NAMES: dict[str, list[tuple[str | None, str | None]]] = {
    "empty": [("A", None)],
    "universal": [(None, "A")],
    "subset": [("A", "B")],
    "equal": [("A", "B"), ("B", "A")],
}


def _ask(
    question: str, first: Automaton, second: Automaton | None, settings: Settings, certify: bool
) -> LanguageAnswer:
    inquiries, rejecting = {}, {}
    for names, (smaller, bigger) in zip(_NAMES[question], inclusions(question, first, second), strict=True):
        named = replace(settings, bigger_name=names[1] or "")
        inquiry = emptiness(smaller) if question == "empty" else inclusion(smaller, bigger, named)
        side = _Side(names[0], smaller.letters)
        inquiries[side], rejecting[side] = inquiry, bigger
    known = _take_turns(inquiries)
    answer = _answer(known)
    report(answer)
    refuted = _shortest(known)
    if refuted is not None and question != "empty":
        answer = _explained(answer, rejecting[refuted])
    if answer.holds is None or not certify:
        return answer
    evidence = [known[side].evidence() if refuted in (None, side) else None for side in known]
    other = {} if second is None else {"other": automaton_to_json(covering(second, first.letters))}
    claim = question if answer.holds else f"not-{question}"
    return replace(answer, certificate=certificate("inclusion", claim, **other, inclusions=evidence))


def _explained(answer: LanguageAnswer, automaton: Automaton) -> LanguageAnswer:
    if answer.word is None or len(answer.word) > REPLAYED_IN_FULL:
        return answer
    read, why = rejection(automaton, answer.word, search(automaton, answer.word)[1])
    return replace(answer, read=read, rejection=why)


def _take_turns(inquiries: Mapping[_Side, Inquiry]) -> dict[_Side, Finding]:
    """The inquiries take turns, so that a hard one does not hide an easy word of the other.

    Each gets its first turn, which is short, even if a word is known: it may find a shorter one.
    """
    known = dict.fromkeys(inquiries, _UNASKED)
    turns = deque(inquiries)
    with checking("the evidence"):
        while turns and (known[turns[0]] is _UNASKED or _shortest(known) is None):
            side = turns.popleft()
            try:
                known[side] = next(inquiries[side])
                turns.append(side)
            except StopIteration as end:
                known[side] = end.value
            if turns:
                report(_answer(known))
    return known


def _shortest(known: Mapping[_Side, Finding]) -> _Side | None:
    """The refuted inclusion with the shortest word."""
    lengths = {side: length_of(finding.word) for side, finding in known.items() if finding.word is not None}
    return min(lengths, key=lengths.__getitem__, default=None)


def _answer(known: Mapping[_Side, Finding]) -> LanguageAnswer:
    side = _shortest(known)
    return (
        _without_word(known)
        if side is None
        else _refuted(side, known[side].word or EMPTY, known[side].method)
    )


def _refuted(side: _Side, word: Rope, method: str) -> LanguageAnswer:
    size, name = length_of(word), side.letters.__getitem__
    return LanguageAnswer(
        verdict=NO,
        method=method,
        word=tuple(map(name, items(word))) if size <= PRINTABLE_LENGTH else None,
        word_compressed=None if size <= PRINTABLE_LENGTH else compress(word, name),
        length=size,
        accepted_by=side.name,
    )


def _without_word(known: Mapping[_Side, Finding]) -> LanguageAnswer:
    undecided = [finding for finding in known.values() if finding.holds is None]
    methods = (finding.method for finding in undecided or known.values() if finding is not _UNASKED)
    method = "+".join(dict.fromkeys(methods)) or _UNASKED.method
    if not undecided:
        return LanguageAnswer(verdict=YES, method=method)
    proved = [f"every word of {side.name} is a word of the other" for side in known if known[side].holds]
    cleared = [finding.cleared for finding in undecided if finding.cleared is not None]
    return LanguageAnswer(
        verdict=UNKNOWN,
        method=method,
        length=min(cleared) if len(cleared) == len(undecided) else None,
        notes=tuple(dict.fromkeys([*proved, *(note for finding in undecided for note in finding.notes)])),
    )


def _is_proved_hd(automaton: Automaton) -> bool:
    from hdpda.questions.premises import HD_SECONDS, establish  # heavy, and seldom needed

    return establish(automaton, HD_SECONDS)[1] is not None
