"""Some automaton of this shape accepts nothing outside the language, and serves these words.

Every automaton of the class that has the language satisfies the formula once it is renamed, whichever
words are added. So if it is unsatisfiable, there is none. Certificates hold proofs about exactly these
clauses: a change to them, or to the order of the variables, needs a new `ENCODING`.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product

from hdpda.automata.model import EPSILON, Word
from hdpda.encoder.minimize.inclusion import Inclusion
from hdpda.encoder.minimize.runs import Runs
from hdpda.encoder.minimize.saturation import Saturation
from hdpda.encoder.minimize.space import Model, Shape, Space
from hdpda.encoder.minimize.target import Config, Target

ENCODING = 1

_RENAMINGS = 144  # of a loss, at most

Cube = tuple[int, ...]  # the states of the positions 1, 2, ...


@dataclass(frozen=True)
class Problem:
    """`plain` leaves out everything that is only there for speed, as a baseline."""

    target: Target
    model: Model
    symmetry: bool = True
    plain: bool = False

    def silence(self, shape: Shape) -> int | None:
        """How many ε-moves in a row a run may need. Without a stack, it need not repeat a state."""
        if self.model.epsilon == "any":
            return None if shape.symbols else shape.states - 1
        return self.model.epsilon if shape.symbols else min(self.model.epsilon, shape.states - 1)


class ShapeFormula:
    def __init__(self, problem: Problem, shape: Shape, words: Iterable[Word] = ()) -> None:
        target = problem.target
        self._problem = problem
        self._silence = problem.silence(shape)
        self.space = Space(problem.model, shape, target.letters, target.kinds)
        self.formula = self.space.formula
        self._inclusion = Inclusion(self.space, target.outside if problem.plain else target.small_outside)
        self._runs = Runs(self.space)
        self._tracked: list[list[Config]] = [self._inclusion.outside.starts]  # for each position
        self._used: dict[str, list[int]] = {}
        self._before_letter: dict[tuple[int, int], int] = {}
        self._children: dict[tuple[int, int], int] = {}
        self._note_position(0)
        if self._silence is None:
            self._some_state_rejects()
        elif target.accepts(()):
            self._run_accepts(0)
        for word in words:
            self.add_word(word)

    @property
    def longest_cube(self) -> int:
        return len(self._runs.positions) - 1

    def units(self, cube: Cube) -> list[int]:
        return [self._runs.positions[index].state[state] for index, state in enumerate(cube, 1)]

    def candidate(self, model: Collection[int]) -> set[int]:
        """The rules and final states of a model and, for an HD class, all that can be added to them."""
        chosen = [part for part in self.space.variables if part in model]
        if self._problem.plain or self.space.model.deterministic or not self.space.model.resolved:
            return set(chosen)
        others = [part for part in self.space.variables if part not in model]
        return self._saturation.greatest(chosen + others).intersection(self.space.variables)

    def add_word(self, word: Word) -> None:
        """There is a run on this word, and with a resolver it agrees with those on all the others."""
        target, model = self._problem.target, self._problem.model
        if self._silence is None or target.after(word) is None:
            raise ValueError("no run of bounded length is due on this word")
        if not model.resolved:
            self._children.clear()
            self._before_letter.clear()
        position, (config,) = 0, target.inside.starts
        for length, letter in enumerate(word, 1):
            (config,) = target.inside.after(config, letter)
            if (position, letter) not in self._children:
                child = self._children[position, letter] = self._step(self._ready(position, letter), letter)
                if target.inside.accepts(config) and (model.resolved or length == len(word)):
                    self._run_accepts(child)
            position = self._children[position, letter]

    def add_loss(self, lacking: Sequence[int]) -> None:
        """The automaton with all but these rules and final states fails, and so does each part of it."""
        if not all(part in self.space.variables for part in lacking):
            raise ValueError("a loss lacks something that is neither a rule nor a final state")
        renamings = islice(self.space.renamings(), _RENAMINGS if self._problem.symmetry else 1)
        images = {tuple(sorted(image[part] for part in lacking)) for image in renamings}
        self.formula.clauses += sorted(images)

    @cached_property
    def _saturation(self) -> Saturation:
        return Saturation(self._inclusion.clauses)

    def _some_state_rejects(self) -> None:
        """If a rejected word starts an accepted one. Runs would show it, but losses do so slowly."""
        inside = self._problem.target.inside.automaton
        if 0 < len(inside.final) < len(inside.states):  # each state of this partial DFA accepts some word
            self.formula.add(*(-final for final in self.space.final))

    def _ready(self, position: int, letter: int) -> int:
        """The end of the ε-moves before a letter. A resolver picks them once it knows the letter."""
        key = (position, EPSILON if self._problem.model.trailing else letter)
        if key not in self._before_letter:
            for _ in range(self._silence or 0):
                position = self._step(position, EPSILON)
            self._before_letter[key] = position
        return self._before_letter[key]

    def _run_accepts(self, position: int) -> None:
        """It is in a final state here or, if ε-moves may follow, somewhere along them."""
        stops = [self._ready(position, EPSILON) if self._problem.model.trailing else position]
        while stops[-1] != position:
            stops.append(self._runs.positions[stops[-1]].parent)
        accepts = [self.formula.var("accepts", stop) for stop in stops]
        self.formula.add(*accepts)
        for stop, accepts_there in zip(stops, accepts, strict=True):
            for state, final in zip(self._runs.positions[stop].state, self.space.final, strict=True):
                self.formula.add(-accepts_there, -state, final)

    def _step(self, parent: int, letter: int) -> int:
        index, outside = self._runs.step(parent, letter), self._inclusion.outside
        tracked = {after for config in self._tracked[parent] for after in outside.after(config, letter)}
        self._tracked.append(sorted(tracked))
        self._note_position(index)
        return index

    def _note_position(self, index: int) -> None:
        cells = [self._runs.cell(index, under) for under in range(2 if index else 1)]
        if any(map(self._inclusion.outside.accepts, self._tracked[index])):
            for state, final in zip(self._runs.positions[index].state, self.space.final, strict=True):
                self.formula.add(-state, -final)
        if not self._problem.plain:
            self._position_is_reached(index)
        if self._problem.symmetry:
            self._named_by_first_use("state", self._runs.positions[index].state)
            for cell in cells:
                self._named_by_first_use("symbol", [cell[symbol] for symbol in self.space.symbols])

    def _position_is_reached(self, index: int) -> None:
        """Implied, but it tells the Horn clauses what a run does before the rules that it takes are known."""
        reaches, modes = self._inclusion.reaches, self._runs.positions[index].mode
        for (tracked, stack), ((state, top), mode) in product(self._tracked[index], modes.items()):
            if stack and (stack[-1] < 0) != (top < 0):
                continue  # the stacks of two VPAs are equally high
            self.formula.add(-mode, reaches(state, (top,), (tracked, stack[-1:])))
            if index and top in self.space.symbols:
                for below, held in self._runs.cell(index, 1).items():
                    if not stack or (stack[-2] < 0) == (below < 0):
                        self.formula.add(-mode, -held, reaches(state, (below, top), (tracked, stack[-2:])))
        self._inclusion.close()

    def _named_by_first_use(self, sort: str, choice: Sequence[int]) -> None:
        """Name k is chosen only after name k - 1 was. Positions keep their order, so one renaming does it."""
        earlier = self._used.get(sort)
        self._used[sort] = [self.formula.fresh() for _ in choice]
        for name, (chosen, used) in enumerate(zip(choice, self._used[sort], strict=True)):
            if name:
                self.formula.add(-chosen, *([earlier[name - 1]] if earlier else []))
            self.formula.add(-chosen, used)
            self.formula.add(-used, chosen, *([earlier[name]] if earlier else []))
            if earlier:
                self.formula.add(-earlier[name], used)


def subcubes(problem: Problem, shape: Shape, cube: Cube) -> list[Cube]:
    """The cases for the state of the next position."""
    states = min(shape.states, max((0, *cube)) + 2) if problem.symmetry else shape.states
    return [(*cube, state) for state in reversed(range(states))]
