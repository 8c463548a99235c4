"""Seeded families of PDAs that are not visibly pushdown."""

from collections.abc import Callable, Hashable
from random import Random
from typing import NamedTuple

from hdpda.automata.builder import Builder
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton

_SYMBOLS = 2


def net(n: int, seed: int, longest_push: int = 2) -> Automaton:
    """A one-counter net over two letters: most states are final, and up to three rules add a choice."""
    rng, builder = Random(seed), Builder("ab")
    states = [builder.state(f"q{state}") for state in range(n)]
    token = builder.symbol("X")
    builder.initial, builder.final = [0], {state for state in states if rng.random() < 0.85} or {0}
    places = [(state, letter) for state in states for letter in (0, 1) if rng.random() < 0.9] or [(0, 0)]
    for state, letter in [*places, *rng.choices(places, k=rng.randint(1, 3))]:
        effect = rng.choice((-1, -1, -1, 0, 0, 1, 1, longest_push))
        top = token if effect < 0 else ANY
        builder.rule(state, letter, rng.choice(states), top=top, pop=effect < 0, push=(token,) * effect)
    return builder.build()


class _Move(NamedTuple):
    source: int
    letter: int
    top: int
    target: int
    write: tuple[int, ...]  # without the bottom marker


def recoded(n: int, seed: int) -> Automaton:
    """A random DPDA beside copies that lack some of its moves, and hold its stack in other codes.

    A run may start in a copy, and may leave the DPDA for a copy that can also read the DPDA's symbols. No
    copy accepts more than the DPDA would, so staying in the DPDA is a resolver.
    """
    rng, builder = Random(seed), Builder("abc")
    codes = rng.sample(sorted(_CODES), rng.randint(1, 2))
    while codes[1:] and sum(_CODES[code][1] for code in codes) >= n // 2:
        codes.pop()
    count = max(1, n // (1 + sum(_CODES[code][1] for code in codes)))
    moves = [
        _Move(state, letter, top, rng.randrange(count), _write(rng, top))
        for state in range(count)
        for letter in range(3)
        for top in range(BOTTOM, _SYMBOLS)
        if rng.random() < 0.85
    ]
    final = {state for state in range(count) if rng.random() < 0.6} or {0}
    _Copy(builder, "d").coded(moves, lambda symbol: [symbol])
    for tag in codes:
        copy, kept = _Copy(builder, tag), [move for move in moves if rng.random() < 0.9]
        _CODES[tag][0](copy, kept)
        if tag != "held":
            copy.reading_the_original(kept)
            _Copy(builder, "d").jumps(rng.sample(kept, min(len(kept), 3)), tag)
    builder.initial = [builder.state((tag, 0, BOTTOM)) for tag in ("d", *codes)]
    rng.shuffle(builder.initial)
    builder.final = {
        index for index, key in enumerate(builder.state.keys) if key[1] in final and len(key) == 3
    }
    return builder.build(state_name=_name, symbol_name=_name)


def _write(rng: Random, top: int) -> tuple[int, ...]:
    pushed = tuple(rng.randrange(_SYMBOLS) for _ in range(rng.choice((0, 0, 1, 1, 1, 2))))
    return pushed[:1] if top == BOTTOM or rng.random() < 0.5 else (top, *pushed[:1]) if pushed else ()


def _name(key: tuple[Hashable, ...]) -> str:
    return "_".join(str(part) for part in key if part != BOTTOM)


class _Copy:
    def __init__(self, builder: Builder, tag: str) -> None:
        self._builder, self._tag = builder, tag
        self._code: Callable[[int], list[int]] = lambda symbol: [symbol]

    def coded(self, moves: list[_Move], code: Callable[[int], list[int]]) -> None:
        """Each symbol is a word of one or two. The upper one of two is popped by an ε-move."""
        self._code, builder = code, self._builder
        for move in moves:
            source, cells = (
                self._state(move.source),
                [BOTTOM] if move.top == BOTTOM else self._cells([move.top]),
            )
            if cells[1:]:
                source = builder.state((self._tag, move.source, BOTTOM, "half"))
                builder.move(self._state(move.source), EPSILON, cells[1], source, ())
            self._add(source, move, cells[0], self._state(move.target), self._cells(move.write))

    def held(self, moves: list[_Move]) -> None:
        """The top is in the state, and the stack holds the rest."""
        builder = self._builder
        for move in moves:
            source, below = self._state(move.source, move.top), self._cells(move.write[:-1])
            if move.write or move.top == BOTTOM:
                target = self._state(move.target, move.write[-1] if move.write else BOTTOM)
                builder.rule(source, move.letter, target, push=tuple(below))
                continue
            for symbol in range(BOTTOM, _SYMBOLS):
                top = BOTTOM if symbol == BOTTOM else self._cells([symbol])[0]
                builder.rule(
                    source, move.letter, self._state(move.target, symbol), top=top, pop=top != BOTTOM
                )

    def reading_the_original(self, moves: list[_Move]) -> None:
        for move in moves:
            if move.top != BOTTOM:
                top = self._builder.symbol(("D", move.top))
                self._add(
                    self._state(move.source), move, top, self._state(move.target), self._cells(move.write)
                )

    def jumps(self, moves: list[_Move], tag: str) -> None:
        for move in moves:
            top = BOTTOM if move.top == BOTTOM else self._cells([move.top])[0]
            target = self._builder.state((tag, move.target, BOTTOM))
            self._add(self._state(move.source), move, top, target, self._cells(move.write))

    def _add(self, source: int, move: _Move, top: int, target: int, write: list[int]) -> None:
        self._builder.move(source, move.letter, top, target, [BOTTOM] * (top == BOTTOM) + write)

    def _state(self, state: int, held: int = BOTTOM) -> int:
        return self._builder.state((self._tag, state, held))

    def _cells(self, symbols: tuple[int, ...] | list[int]) -> list[int]:
        return [self._builder.symbol((self._tag[0].upper(), cell)) for x in symbols for cell in self._code(x)]


# Each way to make a copy, with the states that it needs for one of the DPDA's.
_CODES: dict[str, tuple[Callable[[_Copy, list[_Move]], None], int]] = {
    "renamed": (lambda copy, moves: copy.coded(moves, lambda x: [(x + 1) % _SYMBOLS]), 1),
    "padded": (lambda copy, moves: copy.coded(moves, lambda x: [x, _SYMBOLS]), 2),
    "uneven": (lambda copy, moves: copy.coded(moves, lambda x: [x, _SYMBOLS] if x else [x]), 2),
    "held": (_Copy.held, 1 + _SYMBOLS),
}
