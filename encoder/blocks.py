"""Membership of a word with symbolic block lengths in a block language, as SMT-LIB text.

The word is a sequence of *runs*: blocks of positive length whose neighbours have other letters. A run may be
made of several blocks of the language, when those between them are empty. So membership is a disjunction over
all *parses*, the ways to assign blocks to runs.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import groupby

from hdpda.automata.blocks.language import Block, BlockLanguage, Operation, Term
from hdpda.automata.blocks.pumping import Target

Parse = tuple[int | None, ...]  # for each block its run, or None if it has another letter and is empty


def number(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def _joined(operator: str, neutral: str, parts: Iterable[str]) -> str:
    """Strict solvers refuse these operators on fewer than two terms."""
    kept = [part for part in parts if part != neutral]
    return f"({operator} {' '.join(kept)})" if len(kept) > 1 else kept[0] if kept else neutral


def all_of(parts: Iterable[str]) -> str:
    return _joined("and", "true", parts)


def any_of(parts: Iterable[str]) -> str:
    return _joined("or", "false", parts)


def total(parts: Iterable[str]) -> str:
    return _joined("+", "0", parts)


def times(factor: int, term: str) -> str:
    return "0" if factor == 0 else term if factor == 1 else f"(* {number(factor)} {term})"


def run_names(count: int) -> list[str]:
    return [f"r{index}" for index in range(count)]


def define_member(count: int, body: str) -> str:
    """`(member r0 r1 ...)`, of the lengths of the runs."""
    return f"(define-fun member ({' '.join(f'({name} Int)' for name in run_names(count))}) Bool\n  {body})"


def in_target(target: Target, letters: Sequence[str]) -> str:
    """The word with these letters and the lengths r0, r1, ... is in the target, and no length is 0."""
    runs = list(zip(letters, run_names(len(letters)), strict=True))
    conditions = [f"(>= {length} 1)" for _, length in runs]
    tested = [(runs, target.route.complement)]
    if target.route.prefixes:
        cut = letters.index(target.marker)
        assert letters.count(target.marker) == 1
        conditions.append(f"(= {runs[cut][1]} 1)")
        ending = [(run.letter, number(run.offset)) for run in target.suffix]
        tested = [
            (runs[:cut] + ending, target.route.prefix_outside),
            (runs[:cut] + runs[cut + 1 :], target.route.complement),
        ]
    for word, outside in tested:
        merged = [(a, total(length for _, length in same)) for a, same in groupby(word, lambda run: run[0])]
        member = _in_language(target.language, merged)
        conditions.append(f"(not {member})" if outside else member)
    return all_of(conditions)


def _in_language(language: BlockLanguage, runs: list[tuple[str, str]]) -> str:
    lengths = [_length(block) for block in language.blocks]
    variables = [_term(name) for name in language.variables]
    signs = [f"(>= {name} 0)" for name in variables]
    signs += (f"(>= {_length(block)} 0)" for block in language.blocks if block.constant < 0)

    def parsed_as(parse: Parse) -> str:
        def share(run: int | None) -> list[str]:
            return [length for length, own in zip(lengths, parse, strict=True) if own == run]

        filled = (f"(= {length} {total(share(run))})" for run, (_, length) in enumerate(runs))
        empty = (f"(= {length} 0)" for length in share(None))
        body = all_of([*filled, *empty, *signs, _term(language.condition)])
        return f"(exists ({' '.join(f'({name} Int)' for name in variables)}) {body})" if variables else body

    return any_of(map(parsed_as, _parses(language.blocks, [letter for letter, _ in runs])))


def _parses(blocks: Sequence[Block], letters: Sequence[str]) -> list[Parse]:
    """Each block opens the next run, joins the open one if it has that letter, or else is empty."""
    partial: list[tuple[Parse, int]] = [((), -1)]  # with the open run
    for done, block in enumerate(blocks, 1):
        longer: list[tuple[Parse, int]] = []
        for parse, run in partial:
            if run + 1 < len(letters) and letters[run + 1] == block.letter:
                longer.append(((*parse, run + 1), run + 1))
            if run >= 0 and letters[run] == block.letter:
                longer.append(((*parse, run), run))
            elif block.may_be_empty:
                longer.append(((*parse, None), run))
        partial = [(parse, run) for parse, run in longer if len(letters) - 1 - run <= len(blocks) - done]
    return [parse for parse, _ in partial]


def _length(block: Block) -> str:
    return total([*(times(factor, _term(name)) for name, factor in block.factors), number(block.constant)])


def _term(term: Term) -> str:
    if not isinstance(term, Operation):
        return number(term) if isinstance(term, int) else f"n_{term}"  # apart from all of SMT-LIB's names
    operands = [_term(operand) for operand in term.operands]
    if term.operator == "and":
        return all_of(operands)
    if term.operator in ("min", "max"):
        pick = f"(ite ({'<' if term.operator == 'min' else '>'} p q) p q)"
        return reduce(lambda first, second: f"(let ((p {first}) (q {second})) {pick})", operands)
    name = {"%": "mod", "!=": "distinct"}.get(term.operator, term.operator)
    return f"({name} {' '.join(operands)})"
