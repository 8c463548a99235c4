"""Split states and stack symbols into groups, so that the two tokens are always in the same group.

The groups are the finest congruence that makes the automaton deterministic: what one group reaches on one
letter is one group. So the game needs a small matrix for each group, and not one for all states.
"""

from collections import defaultdict

from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.token_game import LiveMoves
from hdpda.automata.model import ANY, BOTTOM, Kind, Rule
from hdpda.engines.tokens.matrices.steps import Moves

_SPELT_OUT = 20  # pops with any top may multiply the rules by this much
_MOST_PAIRS = 150_000_000  # in all groups together

Edge = tuple[int, Moves]  # the group that one group's moves on one letter lead to, and these moves


class Groups:
    """A node is a state, or the number of states plus a symbol. A group is named by one of its nodes.

    No call or internal may test for a symbol. Raises `TooLargeError` if the groups are too large. With
    `first_of_hers`, the automaton is two side by side: his token runs in the first, and hers in the second.
    """

    def __init__(self, token: LiveMoves, first_of_hers: int | None = None) -> None:
        self.token = token
        self.vpa = vpa = token.vpa
        self.initial = token.initial
        self.hers = range(first_of_hers or 0, len(vpa.states))
        self.his = range(len(vpa.states) if first_of_hers is None else first_of_hers)
        self.calls = [kind is Kind.CALL for kind in vpa.kinds or ()]
        self.first_symbol = len(vpa.states)
        nodes = self.first_symbol + len(vpa.symbols)
        self.of = list(range(nodes))
        self.members = [[node] for node in self.of]
        self.rules: list[list[Rule]] = [[] for _ in self.of]  # of a state, or that pop a symbol
        rules = self._spelt_out(token)
        for rule in rules:
            self.rules[rule.source].append(rule)
            if rule.top >= 0:
                assert rule.pop
                self.rules[self.first_symbol + rule.top].append(rule)
        self._close(rules[::-1])
        self.place = [0] * nodes  # within the group
        for members in self.members:
            if len(members) > 1:
                members.sort()
                for place, node in enumerate(members):
                    self.place[node] = place
        if sum(len(members) ** 2 for members in self.members[: self.first_symbol]) > _MOST_PAIRS:
            raise TooLargeError

    def _spelt_out(self, token: LiveMoves) -> list[Rule]:
        live, symbols = token.live, range(len(self.vpa.symbols))
        rules = [rule for rule in self.vpa.rules if rule.target in live]
        if blind := [rule for rule in rules if rule.pop and rule.top == ANY]:
            if len(blind) * len(symbols) > _SPELT_OUT * (len(rules) + 1_000):
                raise TooLargeError
            rules = [rule for rule in rules if not (rule.pop and rule.top == ANY)]
            rules += [rule._replace(top=top) for rule in blind for top in symbols]
        return rules

    def _close(self, pending: list[Rule]) -> None:
        """Congruence closure. One rule stands for all with its groups and letter, until a merge."""
        of, members, first = self.of, self.members, self.first_symbol
        letters, nodes = len(self.vpa.letters), len(of)

        standing: dict[int, list[Rule]] = defaultdict(list)  # by the group of the source, and of the top

        def merge(small: int, large: int) -> None:
            if len(members[small]) > len(members[large]):
                small, large = large, small
            for node in members[small]:
                of[node] = large
            pending.extend(standing.pop(small, ()))
            members[large] += members[small]
            members[small] = []

        for state in self.initial[1:]:
            if of[state] != of[self.initial[0]]:
                merge(of[state], of[self.initial[0]])
        seen: dict[int, Rule] = {}
        while pending:
            rule = pending.pop()
            source, letter, top, target, pops, push = rule
            key = of[source] * letters + letter
            other = seen.get(key := ~(key * nodes + of[first + top]) if pops else key)
            if other is None:
                seen[key] = rule
                standing[of[source]].append(rule)
                if pops:
                    standing[of[first + top]].append(rule)
            elif other is not rule:
                if of[target] != of[other.target]:
                    merge(of[target], of[other.target])
                if push and of[first + push[0]] != of[first + other.push[0]]:
                    merge(of[first + push[0]], of[first + other.push[0]])

    def level_edges(self, group: int, at_bottom: bool) -> dict[int, Edge]:
        """By letter, all moves of the group but its pops."""
        place, found = self.place, dict[int, tuple[int, list[tuple[int, int, int]]]]()
        for here, state in enumerate(self.members[group]):
            for _, letter, top, target, pops, push in self.rules[state]:
                if not pops and (at_bottom or top != BOTTOM):
                    move = here, place[target], place[self.first_symbol + push[0]] if push else 0
                    if letter in found:
                        found[letter][1].append(move)
                    else:
                        found[letter] = self.of[target], [move]
        return {letter: (target, tuple(moves)) for letter, (target, moves) in found.items()}

    def pop_edges(self, symbols: int) -> dict[tuple[int, int], Edge]:
        """By group and letter, the moves that pop a symbol of this group."""
        of, place, found = (
            self.of,
            self.place,
            dict[tuple[int, int], tuple[int, list[tuple[int, int, int]]]](),
        )
        for top, symbol in enumerate(self.members[symbols]):
            for source, letter, _, target, _, _ in self.rules[symbol]:
                moves = found.setdefault((of[source], letter), (of[target], []))[1]
                moves.append((place[source], place[target], top))
        return {key: (target, tuple(moves)) for key, (target, moves) in found.items()}
