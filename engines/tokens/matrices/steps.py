"""One round of the one-token game, played backwards for all pairs of states of a group at once.

A *matrix* is an integer with a row for each of her states, a last row for the stuck resolver, and in each
row a bit for each of his states. The bit is set where he wins. A round is two Boolean products: for each
move of hers, he has one into the matrix. Steps are dictionaries that compute what they lack, since the same
matrices and rows recur in frame after frame, and groups with the same moves share one step.
"""

from collections.abc import Iterable
from functools import cache
from struct import Struct

from hdpda.engines.tokens.matrices.memo import Memo, Meter

Moves = tuple[tuple[int, int, int], ...]  # source, target and stack symbol, each numbered within its group

_STUCK = -1  # the last row
_BITS = [[bit for bit in range(8) if byte >> bit & 1] for byte in range(256)]


class Shape:
    """The matrices of a group with this many states."""

    def __init__(self, states: int) -> None:
        self.states = states
        self.row_bytes = (states + 7) // 8
        self.bytes = self.row_bytes * (states + 1)
        self.stride = 8 * self.row_bytes
        self.full_row = (1 << states) - 1
        self._unpack = Struct(f"{self.row_bytes}s" * (states + 1)).unpack
        self.full = self.join([self.full_row] * (states + 1))

    def split(self, matrix: int) -> tuple[bytes, ...]:
        return self._unpack(matrix.to_bytes(self.bytes, "little"))

    def rows(self, matrix: int) -> list[int]:
        return [int.from_bytes(row, "little") for row in self.split(matrix)]

    def join(self, rows: Iterable[int]) -> int:
        size = self.row_bytes
        return int.from_bytes(b"".join([row.to_bytes(size, "little") for row in rows]), "little")


shape_of = cache(Shape)


class Bits:
    """Looks up single pairs or rows. A shift would copy a whole matrix each time."""

    def __init__(self) -> None:
        self._bytes: dict[int, tuple[int, bytes]] = {}  # by identity, with the matrix to keep that alive

    def has(self, matrix: int, bit: int) -> int:
        return self.among(matrix, bit >> 3, (bit >> 3) + 1, 1 << (bit & 7))

    def among(self, matrix: int, start: int, end: int, columns: int) -> int:
        """Those of the columns that are set in the row between these two bytes."""
        if id(matrix) not in self._bytes:
            self._bytes[id(matrix)] = matrix, matrix.to_bytes((matrix.bit_length() + 7) // 8, "little")
        return int.from_bytes(self._bytes[id(matrix)][1][start:end], "little") & columns


def _preimage(meter: Meter, edges: Iterable[tuple[int, int]], targets: int) -> Memo[bytes, int]:
    """From a row of targets to the sources with an edge into it, a byte at a time."""
    sources = [0] * targets
    for source, target in edges:
        sources[target] |= 1 << source
    by_byte = [
        (place, {0: 0}) for place in range((targets + 7) // 8) if any(sources[8 * place : 8 * place + 8])
    ]

    def of_row(row: bytes) -> int:
        found = 0
        for place, known in by_byte:
            byte = row[place]
            if byte not in known:
                part = 0
                for bit in _BITS[byte]:
                    part |= sources[8 * place + bit]
                known[byte] = part
            found |= known[byte]
        return found

    return Memo(of_row, meter, len(by_byte) / 8, (targets + max(sources).bit_length()) // 8)


_Options = list[tuple[int, int, list[int]]]  # for each source with a move: its first target, and the others


def _options(edges: Iterable[tuple[int, int]]) -> _Options:
    targets: dict[int, list[int]] = {}
    for source, target in edges:
        targets.setdefault(source, []).append(target)
    return [(source, found[0], found[1:]) for source, found in targets.items()]


def _against_all(hers: _Options, beaten: dict[int, int], rows: int, size: int) -> list[bytes]:
    """Rows of `size` bytes. With many letters, most states lack a move and have the stuck resolver's row."""
    found = [beaten[_STUCK].to_bytes(size, "little")] * rows
    for source, first, others in hers:
        row = beaten[first]
        for target in others:
            row &= beaten[target]
        found[source] = row.to_bytes(size, "little")
    return found


def stay(meter: Meter, before: Shape, after: Shape, moves: Moves) -> Memo[int, int]:
    """From the matrix after a letter that leaves the stack alone to the pairs that win by that letter."""
    edges = [move[:2] for move in moves]
    his, hers = _preimage(meter, edges, after.states), _options(edges)
    targets = {_STUCK, *(target for _, target in edges)}

    def won(matrix: int) -> int:
        landings = after.split(matrix)
        beaten = {target: his[landings[target]] for target in targets}
        rows = _against_all(hers, beaten, before.states + 1, before.row_bytes)
        return int.from_bytes(b"".join(rows), "little")

    return Memo(
        won,
        meter,
        (len(hers) + len(moves)) / 12 + after.states / 30 + after.bytes / 100,
        before.bytes + after.bytes,
    )


Pop = Memo[tuple[int, int], list[int]]


def pop(meter: Meter, before: Shape, after: Shape, moves: Moves, symbols: int, columns: int) -> Pop:
    """The same for a return: from a matrix and some links, as bits, to a matrix for each of these links.

    A *link* is her top times `columns`, plus his top. With one column he may pop any top of the group.
    """
    by_top: list[list[tuple[int, int]]] = [[] for _ in range(symbols)]
    for source, target, symbol in moves:
        by_top[symbol].append((source, target))
    # His tops lie side by side in one long row.
    wide = ((top % columns * before.stride + q, to) for top, edges in enumerate(by_top) for q, to in edges)
    his, hers, size = _preimage(meter, wide, after.states), [*map(_options, by_top)], before.row_bytes
    targets = {_STUCK, *(move[1] for move in moves)}
    fields = str.maketrans({"0": f"{size}x", "1": f"{size}s"})

    def won(asked: tuple[int, int]) -> list[int]:
        landings, links, matrices = after.split(asked[0]), asked[1], []
        beaten = {target: his[landings[target]] for target in targets}
        for top, options in enumerate(hers):
            if wanted := links >> top * columns & (1 << columns) - 1:
                rows = _against_all(options, beaten, before.states + 1, size * columns)
                if columns == 1:
                    matrices.append(int.from_bytes(b"".join(rows), "little"))
                    continue
                cut = Struct(f"{wanted:0{columns}b}"[::-1].translate(fields)).unpack
                parts = zip(*map(cut, rows), strict=True)
                matrices += [int.from_bytes(b"".join(column), "little") for column in parts]
                meter.charge(wanted.bit_count() * (0.3 + before.states / 40 + before.bytes / 300))
        return matrices

    steps = (symbols * before.states + len(moves)) / 12 + symbols * before.bytes / 200
    return Memo(won, meter, steps, symbols * columns * (before.bytes + 40))


class Push:
    """A call. `won` maps the matrices of the frames above, one for each link, to the pairs that win by it.

    `needs` maps a matrix to the links that its other pairs can take, as bits. Stuck, she pushes symbol 0.
    """

    def __init__(
        self, meter: Meter, before: Shape, after: Shape, moves: Moves, symbols: int, columns: int
    ) -> None:
        self._before, self._after, self._columns = before, after, columns
        # He is followed as a state together with its push: one bit for each such way to call.
        ways = {way: bit for bit, way in enumerate(sorted({(q, top % columns) for q, _, top in moves}))}
        self._his = _preimage(meter, ((ways[q, top % columns], to) for q, to, top in moves), after.states)
        self._states = _preimage(meter, ((q, bit) for (q, _), bit in ways.items()), len(ways))
        self._way_bytes = (len(ways) + 7) // 8
        self._ways_pushing, self._states_pushing = [0] * columns, [0] * columns
        for (state, column), bit in ways.items():
            self._ways_pushing[column] |= 1 << bit
            self._states_pushing[column] |= 1 << state
        self._hers: dict[int, list[tuple[int, int]]] = {}
        for source, target, symbol in moves:
            self._hers.setdefault(symbol, []).append((source, target))
        if stuck := sorted(set(range(before.states + 1)).difference(move[0] for move in moves)):
            self._hers.setdefault(0, []).extend((row, after.states) for row in stuck)
        self._beaten: Memo[int, list[int]] = Memo(
            lambda matrix: [self._his[row] for row in after.split(matrix)],
            meter,
            after.states / 12,
            40 * after.states,
        )
        self.won = Memo(
            self._won,
            meter,
            (len(moves) + symbols * columns) / 3 + symbols * columns * after.bytes / 300,
            symbols * columns * (8 + after.bytes),
        )
        self.needs = Memo(
            self._needs,
            meter,
            (before.states + len(moves) + symbols * columns) / 10,
            before.bytes + symbols * columns // 8,
        )

    def _won(self, matrices: tuple[int, ...]) -> int:
        columns, rows = self._columns, [self._before.full_row] * (self._before.states + 1)
        for symbol, moves in self._hers.items():
            alike: dict[int, int] = {}
            for ways, matrix in zip(self._ways_pushing, matrices[symbol * columns :][:columns], strict=True):
                alike[matrix] = alike.get(matrix, 0) | ways
            parts = [(self._beaten[matrix], ways) for matrix, ways in alike.items() if ways]
            for source, target in moves:
                winning = 0
                for beaten, ways in parts:
                    winning |= beaten[target] & ways
                rows[source] &= self._states[winning.to_bytes(self._way_bytes, "little")]
        return self._before.join(rows)

    def _needs(self, matrix: int) -> int:
        rows, links = self._before.rows(self._before.full ^ matrix), 0
        for symbol, moves in self._hers.items():
            facing = 0
            for source, _ in moves:
                facing |= rows[source]
            pushed = sum(1 << column for column, states in enumerate(self._states_pushing) if states & facing)
            links |= pushed << symbol * self._columns
        return links
