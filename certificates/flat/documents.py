"""Certificates of kind `flat`: a symbolic resolver as JSON, and its replay.

The replay builds every formula afresh from the automaton. It shares the encoder and Z3 with the search,
but none of its projections or fixed points.
"""

from collections.abc import Sequence
from typing import Any

from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import Automaton
from hdpda.certificates.claims import HD
from hdpda.certificates.documents import (
    Document,
    InvalidCertificate,
    certificate,
    reading,
    reference,
    require,
    typed,
)
from hdpda.certificates.flat.obligations import FlatResolver, GuardedMove, Obligations, Plan
from hdpda.certificates.flat.outline import Outline, Position
from hdpda.certificates.flat.runs import Runs, stack_variables
from hdpda.certificates.flat.shapes import Block, Unbounded, repetitions
from hdpda.encoder.presburger.elimination import Quotient
from hdpda.encoder.presburger.formulas import ONE, Atom, Cube, Term, coefficient, term_of
from hdpda.solvers.arithmetic import Arithmetic
from hdpda.solvers.sat import SolverGaveUp

KIND = "flat"


def document_of(automaton: Automaton, resolver: FlatResolver) -> Document:
    number = {position: index for index, position in enumerate(resolver.plans)}

    def written(position: Position, plan: Plan) -> Document:
        def row(term: Term) -> list[int]:
            return [coefficient(term, name) for name in (*stack_variables(position.stack), ONE)]

        def atoms(cube: Cube) -> list[Document]:
            return [{"term": row(term), "modulus": modulus} for term, modulus in cube]

        return {
            "state": automaton.states[position.state],
            "stack": [
                {"symbols": [automaton.symbols[symbol] for symbol in word], "repeated": repeated}
                for word, repeated in position.stack
            ],
            "avoided": [atoms(cube) for cube in plan.avoided],
            "moves": [
                {
                    "letter": automaton.letters[move.letter],
                    "guard": atoms(move.guard),
                    "target": number[move.target],
                    "counts": [{"term": row(term), "divisor": divisor} for term, divisor in move.counts],
                }
                for move in plan.moves
            ],
        }

    start = None if resolver.start is None else number[resolver.start]
    return certificate(KIND, HD, start=start, positions=[written(*entry) for entry in resolver.plans.items()])


def replay(automaton: Automaton, document: Document) -> None:
    """Raise `InvalidCertificate` unless the document holds a resolver for this automaton.

    A replay that cannot be finished shows nothing against the document, and raises `SolverGaveUp`.
    """
    with reading():
        require(document["claim"] == HD, f"claim: a certificate of kind `{KIND}` proves only `{HD}`")
        resolver = read_resolver(automaton, document)
    arithmetic = Arithmetic()
    try:
        for claim, violation in Obligations(Outline(automaton), Runs(automaton)).of(resolver):
            require(not arithmetic.possible(violation), f"resolver: it is false that {claim}")
    except Unbounded as error:
        raise InvalidCertificate("subject: the automaton is not flat") from error
    except TooLargeError as error:
        raise SolverGaveUp(str(error)) from error


def read_resolver(automaton: Automaton, document: Document) -> FlatResolver:
    entries = typed(document["positions"], list)
    positions = [_read_position(automaton, entry) for entry in entries]
    require(len(set(positions)) == len(positions), "positions: one is listed twice")
    plans = {
        position: _read_plan(automaton, entry, stack_variables(position.stack), positions)
        for position, entry in zip(positions, entries, strict=True)
    }
    if document["start"] is None:
        return FlatResolver(None, plans)
    start = positions[reference(document["start"], len(positions), "position")]
    require(start.state in automaton.initial, "start: its state is not initial")
    require(all(block.repeated for block in start.stack), "start: its stack cannot be empty")
    return FlatResolver(start, plans)


def _read_position(automaton: Automaton, entry: Document) -> Position:
    stack = tuple(
        Block(
            tuple(_index(automaton.symbols, name, "stack symbol") for name in typed(block["symbols"], list)),
            typed(block["repeated"], bool),
        )
        for block in typed(entry["stack"], list)
    )
    require(all(block.word for block in stack), "shape: a block has no symbols")
    return Position(_index(automaton.states, entry["state"], "state"), stack)


def _read_plan(
    automaton: Automaton, entry: Document, variables: list[str], positions: list[Position]
) -> Plan:
    def term(row: Any) -> Term:
        return term_of({v: typed(c, int) for v, c in zip((*variables, ONE), typed(row, list), strict=True)})

    def cube(atoms: Any) -> Cube:
        read = tuple(Atom(term(atom["term"]), typed(atom["modulus"], int)) for atom in typed(atoms, list))
        require(all(atom.modulus >= 0 for atom in read), "shape: a modulus is negative")
        return read

    def move(item: Document) -> GuardedMove:
        target = positions[reference(item["target"], len(positions), "position")]
        counts = tuple(
            Quotient(term(c["term"]), typed(c["divisor"], int)) for c in typed(item["counts"], list)
        )
        require(
            len(counts) == repetitions(target.stack), "shape: a move needs a count for each repeated block"
        )
        require(all(count.divisor > 0 for count in counts), "shape: a divisor is not positive")
        return GuardedMove(
            _index(automaton.letters, item["letter"], "letter"), cube(item["guard"]), target, counts
        )

    return Plan(
        tuple(map(cube, typed(entry["avoided"], list))), tuple(map(move, typed(entry["moves"], list)))
    )


def _index(names: Sequence[str], name: object, what: str) -> int:
    require(typed(name, str) in names, f"reference: the automaton has no {what} {name!r}")
    return names.index(name)
