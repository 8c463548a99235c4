"""Some automaton of this shape serves these words. The subclasses say what it may not accept.

Every automaton of the class that has the language satisfies the formula once it is renamed, whichever
words are added. So if it is unsatisfiable, there is none. Certificates hold proofs about exactly these
clauses: a change to them, or to the order of the variables, needs a new number in `ENCODINGS`.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice

from hdpda.automata.model import EPSILON, Word
from hdpda.encoder.minimize.runs import Runs
from hdpda.encoder.minimize.space import Model, Shape, Space
from hdpda.encoder.minimize.target import GeneralTarget, Target

ENCODINGS = (1, 2)  # the second adds windows, the safety game, and general targets

_RENAMINGS = 144  # of a loss, at most

Cube = tuple[int, ...]  # the states of the positions 1, 2, ...


@dataclass(frozen=True)
class Problem:
    """`plain` leaves out everything that is only there for speed, as a baseline."""

    target: Target | GeneralTarget
    model: Model
    symmetry: bool = True
    plain: bool = False
    encoding: int = ENCODINGS[-1]

    @property
    def has_windows(self) -> bool:
        return self.encoding > 1 and self.model.resolved and not self.model.epsilon and not self.plain

    def silence(self, shape: Shape) -> int | None:
        """How many ε-moves in a row a run may need. Without a stack, it need not repeat a state."""
        if self.model.epsilon == "any":
            return None if shape.symbols else shape.states - 1
        return self.model.epsilon if shape.symbols else min(self.model.epsilon, shape.states - 1)


class ShapeFormula(ABC):
    def __init__(self, problem: Problem, shape: Shape, space: Space) -> None:
        self._problem = problem
        self._silence = problem.silence(shape)
        self.space, self.formula = space, space.formula
        self._runs = Runs(space)
        self._prefixes: list[Word] = [()]  # what each position has read
        self._used: dict[str, list[int]] = {}
        self._before_letter: dict[tuple[int, int], int] = {}
        self._children: dict[tuple[int, int], int] = {}

    @property
    def longest_cube(self) -> int:
        return len(self._runs.positions) - 1

    def units(self, cube: Cube) -> list[int]:
        return [self._runs.positions[index].state[state] for index, state in enumerate(cube, 1)]

    @abstractmethod
    def candidate(self, model: Collection[int]) -> set[int]:
        """The rules and final states of the automaton to try, given a model."""

    @abstractmethod
    def add_word(self, word: Word) -> None:
        """The automaton does on this word what the language asks."""

    def add_loss(self, lacking: Sequence[int]) -> None:
        """The automaton with all but these rules and final states fails, and so does each part of it."""
        if not all(part in self.space.variables for part in lacking):
            raise ValueError("a loss lacks something that is neither a rule nor a final state")
        renamings = islice(self.space.renamings(), _RENAMINGS if self._problem.symmetry else 1)
        images = {tuple(sorted(image[part] for part in lacking)) for image in renamings}
        self.formula.clauses += sorted(images)

    @abstractmethod
    def _position_agrees_with_language(self, index: int, letter: int) -> None:
        """Called once for each position, with the letter of the step to it."""

    def _add_run(self, word: Word) -> None:
        """There is a run on this word, and with a resolver it agrees with those on all the others."""
        target, model = self._problem.target, self._problem.model
        if self._silence is None:
            raise ValueError("no run of bounded length is due on this word")
        if not model.resolved:
            self._children.clear()
            self._before_letter.clear()
        position = 0
        for length, letter in enumerate(word, 1):
            if (position, letter) not in self._children:
                child = self._children[position, letter] = self._step(self._ready(position, letter), letter)
                if (model.resolved or length == len(word)) and target.accepts(word[:length]):
                    self._run_accepts(child)
            position = self._children[position, letter]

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
        index = self._runs.step(parent, letter)
        self._prefixes.append(self._prefixes[parent] + (letter,) * (letter != EPSILON))
        self._note_position(index, letter)
        return index

    def _note_position(self, index: int, letter: int = EPSILON) -> None:
        cells = [self._runs.cell(index, under) for under in range(2 if index else 1)]
        self._position_agrees_with_language(index, letter)
        if self._problem.symmetry:
            self._named_by_first_use("state", self._runs.positions[index].state)
            for cell in cells:
                self._named_by_first_use("symbol", [cell[symbol] for symbol in self.space.symbols])

    def _position_rejects(self, index: int) -> None:
        for state, final in zip(self._runs.positions[index].state, self.space.final, strict=True):
            self.formula.add(-state, -final)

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
