"""Replay a win of the resolver in the one-token game that is given as relations between states.

A relation holds the pairs that she can keep on one level of the stack, and the first is for the empty
stack. A link (X, Ys, S) of a relation R lets her go on in S when she pushes X and he one of the Ys. The
stack of a play is then a chain of links, and these conditions keep its pair in the relation on top:

- *acceptance*: if he is final, so is she;
- *internal*: on each letter she has a move after which all of his stay in R;
- *call*: she has a move after which each of his is in the relation of a link for the two pushes;
- *return*: for each link and each pair of S, she has a pop of X after which all his pops of the Ys are in R.

Without a move she is *stuck*: a state that rejects all, and pushes what it likes. Dead states accept
nothing, so moves into them help nobody.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from hdpda.automata.classes import as_vpa
from hdpda.automata.constructions.top_in_states import with_top_in_states
from hdpda.automata.model import ANY, BOTTOM, Automaton, Rule
from hdpda.certificates.documents import Document, InvalidCertificate, require, typed
from hdpda.certificates.hd.bit_relations import Escapes, Relation, Relations, Rows

Edges = tuple[tuple[int, int], ...]  # sources and targets, by their places in their groups
_STUCK = -1  # her last row


def replay(automaton: Automaton, document: Document) -> None:
    require(document["claim"] == "hd", "claim: relations prove only `hd`")
    require(as_vpa(replace(automaton, kinds=None)), "class: the automaton is not visibly pushdown")
    if typed(document.get("top_in_states", False), bool):
        automaton = with_top_in_states(automaton)
    _Checker(Relations(automaton, document)).check()


class _Round:
    """An internal or a return. Groups with the same moves share one, and with it what has been checked."""

    def __init__(self, hers: Edges, his: Escapes) -> None:
        self._his = his
        self._hers: dict[int, list[int]] = {}
        for source, target in hers:
            self._hers.setdefault(source, []).append(target)
        self._passed: set[tuple[int, int]] = set()  # by identity: equal rows are one object

    def keeps(self, before: Rows, after: Rows) -> bool:
        if (id(before), id(after)) not in self._passed:
            beaten = self._his.of_rows(after)
            for source, unanswered in enumerate(before):
                for target in self._hers.get(source, (_STUCK,)) if unanswered else ():
                    if not (unanswered := unanswered & beaten[target]):
                        break
                if unanswered:
                    return False
            self._passed.add((id(before), id(after)))
        return True


class _Call:
    def __init__(self, moves: Iterable[tuple[int, int, int]]) -> None:
        self._hers: dict[int, list[tuple[int, int]]] = {}
        by_push: dict[int, list[tuple[int, int]]] = {}
        for source, target, pushed in moves:
            self._hers.setdefault(source, []).append((target, pushed))
            by_push.setdefault(pushed, []).append((source, target))
        self._his = [(pushed, Escapes(edges)) for pushed, edges in by_push.items()]
        self._movers = sum(1 << state for state in self._hers)

    def keeps(self, before: Rows, group: int, above: dict[int, dict[int, list[Relation]]]) -> bool:
        """`above` has the linked relations by his push, then by hers."""
        his = [(above.get(pushed, {}), escapes) for pushed, escapes in self._his]
        stuck = [(_STUCK, pushed) for pushed in {pushed: None for by_hers, _ in his for pushed in by_hers}]
        escaping: dict[tuple[int, int], int] = {}  # for a move of hers, his states with a way out
        for source, unanswered in enumerate(before):
            unanswered &= self._movers
            for move in self._hers.get(source, stuck):
                if not unanswered:
                    break
                if move not in escaping:
                    found = 0
                    for by_hers, escapes in his:
                        safe = 0
                        for relation in by_hers.get(move[1], ()):
                            if group in relation.rows:
                                safe |= relation.rows[group][move[0]]
                        found |= escapes[safe]
                    escaping[move] = found
                unanswered &= escaping[move]
            if unanswered:
                return False
        return True


_Moves = tuple[list[tuple[int, int, _Round]], list[tuple[int, int, _Call]]]  # with letter and target group


class _Checker:
    def __init__(self, relations: Relations) -> None:
        self._given = relations
        self._escapes = cache(Escapes)
        self._internal = cache(lambda edges: _Round(edges, self._escapes(edges)))
        self._empty = cache(lambda group: (0,) * (relations.sizes[group] + 1))
        self._pops_of = cache(self._pops)
        self._his_pops = cache(self._pops_of_any)
        self._returns_of = cache(self._returns)
        self._accepting: set[tuple[int, int]] = set()

    def check(self) -> None:
        given = self._given
        starts = [state for state in given.vpa.initial if state not in given.dead]
        opening = any(all(given.holds(0, hers, his) for his in starts) for hers in starts)
        require(opening or not starts, "start: no initial state is safe against all others")
        moves: list[dict[int, _Moves]] = [{}, {}]  # by group: on the empty stack, and above it
        for index, relation in enumerate(given.all):
            self._check_level(index, relation, moves[bool(index)])
            self._check_returns(index, relation)

    def _check_level(self, index: int, relation: Relation, moves: dict[int, _Moves]) -> None:
        given, held = self._given, relation.rows
        above: dict[int, dict[int, list[Relation]]] = {}
        for hers, his, cited in relation.links:
            for pushed in given.tops[his]:
                above.setdefault(pushed, {}).setdefault(hers, []).append(given.all[cited])
        for group, rows in held.items():
            if (final := given.final[group]) and (final, id(rows)) not in self._accepting:
                if any(row & final and not final >> place & 1 for place, row in enumerate(rows)):
                    raise InvalidCertificate(f"acceptance: in relation {index} she rejects while he accepts")
                self._accepting.add((final, id(rows)))
            internals, calls = moves.get(group) or moves.setdefault(group, self._moves(group, not index))
            for letter, target, internal in internals:
                if not internal.keeps(rows, held.get(target) or self._empty(target)):
                    raise self._unsafe("internal", index, group, letter)
            for letter, target, call in calls:
                if not call.keeps(rows, target, above):
                    raise self._unsafe("call", index, group, letter)

    def _check_returns(self, index: int, relation: Relation) -> None:
        for hers, his, cited in relation.links:
            inside = self._given.all[cited].rows
            for group, letter, target, back in self._returns_of(hers, his):
                after = relation.rows.get(target) or self._empty(target)
                if group in inside and not back.keeps(inside[group], after):
                    raise self._unsafe("return", cited, group, letter)

    def _unsafe(self, condition: str, index: int, group: int, letter: int) -> InvalidCertificate:
        where = f"in relation {index}, a pair of group {group}"
        return InvalidCertificate(
            f"{condition}: {where} has no safe move on {self._given.vpa.letters[letter]}"
        )

    def _sorted(self, rules: Iterable[Rule]) -> dict[tuple[int, int], tuple[int, list[Rule]]]:
        """By group and letter, with the one group that they lead to."""
        group, found = self._given.group, dict[tuple[int, int], tuple[int, list[Rule]]]()
        for rule in rules:
            target, alike = found.setdefault((group[rule.source], rule.letter), (group[rule.target], []))
            if target != group[rule.target] and group[rule.source] < len(self._given.final):
                raise InvalidCertificate("groups: the moves of one on one letter lead to several")
            alike.append(rule)
        return found

    def _edges(self, rules: list[Rule]) -> Edges:
        place = self._given.place
        return tuple([(place[rule.source], place[rule.target]) for rule in rules])

    def _moves(self, group: int, at_bottom: bool) -> _Moves:
        place, rules = self._given.place, self._given.others[group]
        moves: _Moves = [], []
        firing = rules if at_bottom else [rule for rule in rules if rule.top != BOTTOM]
        for (_, letter), (target, alike) in self._sorted(firing).items():
            if alike[0].push:
                call = _Call((place[rule.source], place[rule.target], rule.push[0]) for rule in alike)
                moves[1].append((letter, target, call))
            else:
                moves[0].append((letter, target, self._internal(self._edges(alike))))
        return moves

    def _pops(self, *tops: int) -> dict[tuple[int, int], tuple[int, Edges]]:
        rules = [rule for top in (*tops, ANY) for rule in self._given.pops.get(top, ())]
        return {key: (to, tuple({*self._edges(alike)})) for key, (to, alike) in self._sorted(rules).items()}

    def _pops_of_any(self, tops: int) -> list[tuple[tuple[int, int], int, Escapes]]:
        pops = self._pops(*self._given.tops[tops])
        return [(key, target, self._escapes(edges)) for key, (target, edges) in pops.items()]

    def _returns(self, her_top: int, his_tops: int) -> list[tuple[int, int, int, _Round]]:
        """If her pops lead to another group than his, she does without them."""
        hers, rounds = self._pops_of(her_top), []
        for key, target, escapes in self._his_pops(his_tops):
            landing, edges = hers.get(key, (target, ()))
            rounds.append((*key, target, _Round(edges if landing == target else (), escapes)))
        return rounds
