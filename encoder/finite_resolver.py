"""Does a resolver with M memory states serve all words of a tree up to length k?

    ("serves", k)                                      it does
    ("starts", state)                                  it picks this initial state
    ("decides", memory, state, top, letter, i, next)   there it takes option i, and goes to memory `next`
    ("at", node, state, stack, memory, r)              it gets here, with at most r letters to come
    ("before", node, state, stack, memory, r, letter)  likewise, and this letter is the next

The options are the moves on the letter, then the ε-moves. Clauses are written only along the candidates
tried, and ε-moves have no budget: a candidate that loops on them is caught doing so, and ruled out. So an
unsatisfiable formula means that no such resolver exists.
"""

from collections.abc import Container, Iterator
from typing import NamedTuple

from hdpda.automata.languages.word_trees import WordTree
from hdpda.automata.model import BOTTOM, EPSILON, Automaton
from hdpda.automata.runs.stacks import Stacks
from hdpda.automata.strategies.resolvers import Decision, Situation
from hdpda.encoder.bounded_resolver import describe_places
from hdpda.encoder.cnf import Cnf


class _Place(NamedTuple):
    node: int
    state: int
    stack: int
    memory: int
    remaining: int


class Candidate(NamedTuple):
    initial: int | None
    decisions: dict[Situation, Decision]
    serves: bool


def options(automaton: Automaton, seen: Situation, memories: int) -> list[Decision]:
    by_letter = automaton.moves(seen.state, seen.top)
    return [
        Decision(letter != EPSILON, move, memory, (BOTTOM,))
        for letter in (seen.letter, EPSILON)
        for move in by_letter.get(letter, ())
        for memory in range(memories)
    ]


class FiniteResolver:
    def __init__(self, stacks: Stacks, tree: WordTree, memories: int) -> None:
        self.formula = Cnf()
        self._stacks = stacks
        self._automaton = stacks.automaton
        self._tree = tree
        self._memories = memories
        self._written: set[int] = set()
        self._options: dict[Situation, list[tuple[int, Decision]]] = {}
        self._chosen: dict[Situation, tuple[int, Decision]] = {}
        self._model: Container[int] = ()

    def serves(self, depth: int) -> int:
        root = self.formula.var("serves", depth)
        if self._is_new(root) and self._tree.distance(0) <= depth:
            self._resolver_picks_an_initial_state(root, depth)
        return root

    def _is_new(self, variable: int) -> bool:
        new = variable not in self._written
        self._written.add(variable)
        return new

    def _at(self, place: _Place) -> int:
        return self.formula.var("at", *place)

    def _before(self, place: _Place, letter: int) -> int:
        return self.formula.var("before", *place, letter)

    def _resolver_picks_an_initial_state(self, root: int, depth: int) -> None:
        starts = {self.formula.var("starts", state): state for state in self._automaton.initial}
        self.formula.add(-root, *starts)
        for start, state in starts.items():
            self.formula.add(-root, -start, self._at(_Place(0, state, self._stacks.empty, 0, depth)))

    def _resolver_accepts_and_faces_each_letter(self, place: _Place) -> None:
        if self._rejects_a_word(place):
            self.formula.add(-self._at(place))
        for letter, _ in self._tree.branches(place.node, place.remaining):
            self.formula.add(-self._at(place), self._before(place, letter))

    def _resolver_decides_and_moves(self, place: _Place, letter: int) -> None:
        before, offered = self._before(place, letter), self._offered(self._situation(place, letter))
        self.formula.add(-before, *(decides for decides, _ in offered))
        for decides, decision in offered:
            after = self._after(place, letter, decision)
            if after is None:
                self.formula.add(-before, -decides)
            else:
                self.formula.add(
                    -before, -decides, self._at(after) if decision.reads else self._before(after, letter)
                )

    def _resolver_does_not_loop(self, place: _Place, letter: int, loop: list[Situation]) -> None:
        self.formula.add(-self._before(place, letter), *(-self._chosen[seen][0] for seen in loop))

    def _rejects_a_word(self, place: _Place) -> bool:
        return self._tree.distance(place.node) == 0 and place.state not in self._automaton.final

    def _situation(self, place: _Place, letter: int) -> Situation:
        return Situation(place.memory, BOTTOM, place.state, self._stacks.edges[place.stack][0][0], letter)

    def _offered(self, seen: Situation) -> list[tuple[int, Decision]]:
        if seen not in self._options:
            key = ("decides", seen.memory, seen.state, seen.top, seen.letter)
            self._options[seen] = [
                (self.formula.var(*key, *divmod(index, self._memories)), decision)
                for index, decision in enumerate(options(self._automaton, seen, self._memories))
            ]
        return self._options[seen]

    def _after(self, place: _Place, letter: int, decision: Decision) -> _Place | None:
        """None if no word can be accepted in time from there."""
        stack = self._stacks.write(self._stacks.edges[place.stack][0][1], decision.move.write)
        remaining = place.remaining - decision.reads
        if self._stacks.distance((decision.move.target, stack)) > remaining:
            return None
        node = self._tree.children(place.node)[letter] if decision.reads else place.node
        return _Place(node, decision.move.target, stack, decision.memory, remaining)

    def follow(self, depth: int, model: Container[int]) -> Candidate:
        """Write the clauses along the model's resolver, completed where the model is silent."""
        self._model, self._chosen = model, {}
        picked = (state for state in self._automaton.initial if self.formula.var("starts", state) in model)
        initial = next(picked, next(iter(self._automaton.initial), None))
        queue, serves = [], True
        if initial is not None and self._tree.distance(0) <= depth:
            queue.append(_Place(0, initial, self._stacks.empty, 0, depth))
        seen = set(queue)
        for place in queue:
            if self._is_new(self._at(place)):
                self._resolver_accepts_and_faces_each_letter(place)
            serves &= not self._rejects_a_word(place)
            for letter, _ in self._tree.branches(place.node, place.remaining):
                after = self._read(place, letter)
                serves &= after is not None
                if after is not None and after not in seen:
                    seen.add(after)
                    queue.append(after)
        return Candidate(initial, {at: decision for at, (_, decision) in self._chosen.items()}, serves)

    def _read(self, first: _Place, letter: int) -> _Place | None:
        """It loops exactly if a situation recurs while the stack has been no lower since."""
        place, height = first, 0
        used: dict[Situation, None] = {}
        uncovered: dict[Situation, int] = {}  # with the height, which does not fall along the dict
        while (seen := self._situation(place, letter)) not in uncovered:
            used[seen], uncovered[seen] = None, height
            if self._is_new(self._before(place, letter)):
                self._resolver_decides_and_moves(place, letter)
            decision = self._decide(place, seen)
            after = decision and self._after(place, letter, decision)
            if decision is None or after is None or decision.reads:
                return after
            place, height = after, height + len(decision.move.write) - 1
            while uncovered and next(reversed(uncovered.values())) > height:
                uncovered.popitem()
        self._resolver_does_not_loop(first, letter, list(used))
        return None

    def _decide(self, place: _Place, seen: Situation) -> Decision | None:
        if seen not in self._chosen and (offered := self._offered(seen)):
            self._chosen[seen] = max(
                offered,
                key=lambda one: (one[0] in self._model, self._after(place, seen.letter, one[1]) is not None),
            )
        return self._chosen[seen][1] if seen in self._chosen else None

    def legend(self) -> Iterator[str]:
        yield from (line.strip() for line in (__doc__ or "").splitlines() if line.startswith("    ("))
        keys = (key for key in self.formula.keys if isinstance(key, tuple) and key[0] == "before")
        yield from describe_places(self._stacks, self._tree, dict.fromkeys((key[1], key[-1]) for key in keys))
