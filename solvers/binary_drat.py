"""DRAT's binary form, read and written in bulk, since a proof has millions of literals.

A step is the byte `a` or `d`, its literals, and a zero. The literal ±v is the number 2v, plus 1 if it is
negative, in groups of seven bits, lowest first; each group but the last has its top bit set.
"""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

Step = tuple[bool, list[int]]  # whether it deletes; the literal ±v is 2v - 2, plus 1 if it is negative

_GROUPS = 4  # of a number, at most


def steps_of(proof: bytes, variables: int) -> list[Step]:
    """Raises `ValueError` unless these are steps over the first `variables`."""
    numbers = _numbers(proof)
    starts, ends = _bounds(numbers)
    deletes = numbers[starts] == ord("d")
    if not (deletes | (numbers[starts] == ord("a"))).all():
        raise ValueError("a step starts with `a` or `d`")
    numbers[starts] = numbers[ends] = 2
    if numbers.min() < 2 or numbers.max() > 2 * max(variables, 1) + 1:
        raise ValueError("a literal names no variable")
    # Equal literals share one object.
    literals = np.arange(numbers.max() - 1).astype(object)[numbers - 2].tolist()
    spans = zip(deletes.tolist(), starts.tolist(), ends.tolist(), strict=True)
    return [(deleted, literals[start + 1 : end]) for deleted, start, end in spans]


def with_sorted_clauses(proof: bytes) -> bytes:
    """The same proof. A deletion then repeats the bytes of its clause, which halves the compressed size."""
    numbers = _numbers(proof)
    starts, ends = _bounds(numbers)
    keys, width = numbers.astype(np.int64), 7 * _GROUPS + 1
    keys[starts], keys[ends] = 0, 2**width - 1
    keys |= np.repeat(np.arange(len(starts)) << width, ends - starts + 1)
    keys.sort()
    keys &= 2**width - 1
    keys[starts], keys[ends] = numbers[starts], 0
    return _bytes(keys.astype(np.int32))


def _bounds(numbers: "NDArray[np.int32]") -> "tuple[NDArray[np.intp], NDArray[np.intp]]":
    """Where each step has its letter, and where its zero."""
    if numbers[-1]:
        raise ValueError("a step ends with a zero")
    ends = np.flatnonzero(numbers == 0)
    return np.append(0, ends[:-1] + 1), ends


def _numbers(proof: bytes) -> "NDArray[np.int32]":
    groups = np.frombuffer(proof, np.uint8)
    if not proof or groups[-1] >= 128:
        raise ValueError("the last number is cut off")
    ends = np.flatnonzero(groups < 128)
    further = np.diff(ends, prepend=-1) - 1
    if further.max() >= _GROUPS:
        raise ValueError("a number is too large")
    numbers = groups[ends].astype(np.int32)
    for back in range(1, further.max() + 1):
        longer = further >= back
        numbers[longer] = numbers[longer] << 7 | groups[ends[longer] - back] & 127
    return numbers


def _bytes(numbers: "NDArray[np.int32]") -> bytes:
    groups = np.zeros((len(numbers), _GROUPS), np.uint8)
    for place in range(_GROUPS):
        rest = numbers >> 7 * place
        groups[:, place] = rest & 127 | (rest >= 128) << 7
    needed = groups != 0
    needed[:, 0] = True
    return bytes(groups[needed].tobytes())
