"""Check either player's strategy in the one-token game on a VPA, by local conditions alone.

The game is spelt out afresh here, in the automaton's own names, so that no solver's bug can hide in it.
The resolver may be *stuck* (null), which counts as a state that rejects all. States that the certificate
lists as `dead` accept nothing, so moves into them help neither player.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from hdpda.automata.classes import as_vpa
from hdpda.automata.constructions.determinize import determinize
from hdpda.automata.model import BOTTOM, Automaton
from hdpda.certificates.documents import Document, InvalidCertificate, reference, require, typed

Name = str | None
Pair = tuple[Name, Name]  # the resolver's part, then the challenger's
Moves = dict[Name, set[Name]]  # the targets, by the symbol pushed (None if there is none)


class _Token:
    """The live moves of one token."""

    def __init__(self, vpa: Automaton, dead_names: Iterable[Any]) -> None:
        self._vpa = vpa
        self._state = {name: state for state, name in enumerate(vpa.states)}
        self._symbol: dict[Name, int] = {None: BOTTOM} | {name: x for x, name in enumerate(vpa.symbols)}
        self._dead = dead = {self._state[name] for name in dead_names}
        require(dead.isdisjoint(vpa.final), "dead: a final state is listed")
        for rule in vpa.rules:
            if rule.source in dead and rule.target not in dead:
                raise InvalidCertificate(f"dead: {vpa.states[rule.source]} has a rule out of the dead states")
        self.initial: set[Name] = {vpa.states[state] for state in vpa.initial if state not in dead}
        self.final: set[Name] = {vpa.states[state] for state in vpa.final}
        self._moves: dict[Pair, dict[str, tuple[int, Moves]]] = {}

    def moves(self, state: Name, top: Name) -> dict[str, tuple[int, Moves]]:
        """For each letter: the change in stack height, and the moves."""
        found = self._moves.get((state, top))
        if found is None:
            found = self._moves[state, top] = {}
            vpa = self._vpa
            by_letter = {} if state is None else vpa.moves(self._state[state], self._symbol[top])
            for letter, moves in by_letter.items():
                for target, write, _ in moves:
                    if target not in self._dead:
                        _, by_push = found.setdefault(vpa.letters[letter], (len(write) - 1, {}))
                        pushed = vpa.symbols[write[1]] if len(write) == 2 else None
                        by_push.setdefault(pushed, set()).add(vpa.states[target])
        return found

    def options(self, state: Name, top: Name, letter: str) -> list[Pair]:
        """The resolver's moves as (target, symbol pushed). Without any, she is stuck."""
        _, by_push = self.moves(state, top).get(letter, (0, {None: {None}}))
        return [(target, pushed) for pushed, targets in by_push.items() for target in targets]


def replay(automaton: Automaton, document: Document) -> None:
    vpa = as_vpa(replace(automaton, kinds=None))
    if vpa is None:
        raise InvalidCertificate("class: the automaton is not visibly pushdown")
    hers = his = _Token(vpa, typed(document["dead"], list))
    if document["challenger"] != "same":
        require(document["challenger"] == "determinised", "challenger: it is `same` or `determinised`")
        his = _Token(determinize(as_vpa(automaton) or vpa), typed(document["challenger_dead"], list))
    if document["claim"] == "hd":
        _check_frames(hers, his, [_Frame(row) for row in typed(document["frames"], list)])
    else:
        require(document["claim"] == "not-hd", "claim: it is `hd` or `not-hd`")
        _check_lemmas(hers, his, document)


def _shown(state: Name) -> str:
    return "the stuck resolver" if state is None else state


def _pair(value: Any) -> Pair:
    first, second = typed(value, list)
    return first, second


def _rows(pairs: Any) -> dict[Name, set[Name]]:
    rows: dict[Name, set[Name]] = {}
    for her, him in map(_pair, typed(pairs, list)):
        rows.setdefault(her, set()).add(him)
    return rows


class _Frame:
    """Pairs of states that the resolver can hold under these tops, if `exits` are safe after a return."""

    def __init__(self, row: Document) -> None:
        self.tops = _pair(row["tops"])
        self.pairs = _rows(row["pairs"])
        self.exits = _rows(row["exits"])
        self.calls = {_pair(call["push"]): call["frame"] for call in typed(row["calls"], list)}


_NOBODY: frozenset[Name] = frozenset()


def _check_frames(hers: _Token, his: _Token, frames: list[_Frame]) -> None:
    """The frames are an invariant that holds at the start, and that the resolver can keep."""
    require(frames and frames[0].tops == (None, None), "start: the first frame is not for the empty stack")
    opening = any(his.initial <= frames[0].pairs.get(her, _NOBODY) for her in (*hers.initial, None))
    require(opening, "start: no initial state is safe against all others")
    for index, frame in enumerate(frames):
        for pushed, cited in frame.calls.items():
            callee = frames[reference(cited, len(frames), "frame")]
            require(callee.tops == pushed, f"call: frame {index} leads to one with other tops")
            resumes = all(row <= frame.pairs.get(her, _NOBODY) for her, row in callee.exits.items())
            require(resumes, f"return: frame {index} lacks an exit of frame {cited}")
    for index, frame in enumerate(frames):
        for her, row in frame.pairs.items():
            if her not in hers.final and not row.isdisjoint(his.final):
                raise InvalidCertificate(
                    f"acceptance: in frame {index}, {_shown(her)} rejects while he accepts"
                )
            for him in row:
                for letter, (change, moves) in his.moves(him, frame.tops[1]).items():
                    options = hers.options(her, frame.tops[0], letter)
                    if not any(_is_safe(frames, frame, option, change, moves) for option in options):
                        where = f"in frame {index} at ({_shown(her)}, {him})"
                        raise InvalidCertificate(f"answer: {where}, no move on {letter} is safe")


def _is_safe(frames: list[_Frame], frame: _Frame, option: Pair, change: int, his_moves: Moves) -> bool:
    target, pushed = option
    if change <= 0:
        return his_moves[None] <= (frame.exits if change else frame.pairs).get(target, _NOBODY)
    return all(
        (pushed, his_push) in frame.calls
        and targets <= frames[frame.calls[pushed, his_push]].pairs.get(target, _NOBODY)
        for his_push, targets in his_moves.items()
    )


class _Lemma(NamedTuple):
    """From this pair under these tops the challenger wins, or has the tops popped into one of `exits`."""

    pair: Pair
    tops: Pair
    exits: frozenset[Pair]


def _check_lemmas(hers: _Token, his: _Token, document: Document) -> None:
    """Each lemma follows from earlier ones, and one applies whichever initial state the resolver picks."""
    proved: list[_Lemma] = []
    for row in typed(document["lemmas"], list):
        exits = frozenset(map(_pair, typed(row["exits"], list)))
        lemma = _Lemma(_pair(row["pair"]), _pair(row["tops"]), exits)
        _check_lemma(hers, his, proved, lemma, row)
        proved.append(lemma)
    openings = [proved[reference(cited, len(proved), "lemma")] for cited in typed(document["start"], list)]
    beaten = {at.pair[0] for at in openings if at.tops == (None, None) and at.pair[1] in his.initial}
    require((hers.initial or {None}) <= beaten, "start: some initial state has no lemma against it")


def _check_lemma(hers: _Token, his: _Token, proved: list[_Lemma], lemma: _Lemma, row: Document) -> None:
    name, (her, him), letter = f"lemma {len(proved)}", lemma.pair, row["letter"]
    if letter is None:
        require(him in his.final and her not in hers.final, f"acceptance: {name} is not a win")
        return

    def cited(index: object) -> _Lemma:
        return proved[reference(index, len(proved), "lemma")]

    require(letter in his.moves(him, lemma.tops[1]), f"letter: in {name} he has no move on {letter}")
    change, his_moves = his.moves(him, lemma.tops[1])[letter]
    replies = {_pair(reply["resolver"]): reply for reply in typed(row["replies"], list)}
    for option in hers.options(her, lemma.tops[0], letter):
        require(option in replies, f"answers: {name} has no reply to the move to {_shown(option[0])}")
        reply = replies[option]
        target, pushed = _pair(reply["challenger"])
        require(target in his_moves.get(pushed, _NOBODY), f"move: {name} makes one that the automaton lacks")
        after = (option[0], target)
        if change < 0:
            require(after in lemma.exits, f"exits: {name} returns to a pair that it does not list")
            continue
        then = cited(reply["then"])
        expected = (after, (option[1], pushed) if change else lemma.tops)
        require((then.pair, then.tops) == expected, f"citation: {name} cites one about another position")
        level = [then]
        if change:
            level = [cited(index) for index in typed(reply["after_return"], list)]
            resumed = {later.pair for later in level if later.tops == lemma.tops}
            require(then.exits <= resumed, f"return: {name} does not go on after every exit of its call")
        require(all(later.exits <= lemma.exits for later in level), f"exits: {name} omits one that it needs")
