"""The union of block languages, as one block language.

The parts share blocks where their letters allow it, and a shared block is as long as its parts together. The
condition picks one part, and makes all blocks of the others empty.
"""

from collections.abc import Sequence

from hdpda.automata.blocks.language import Block, BlockLanguage, Operation, Term


def union(parts: Sequence[BlockLanguage]) -> BlockLanguage:
    if len(parts) == 1:
        return parts[0]
    switched = [_switchable(part, f".{number}" if number else "") for number, part in enumerate(parts)]
    blocks: list[Block] = []
    for own, _, _ in switched:
        _merge(blocks, own)
    cases = (
        Operation("and", tuple(on if other == chosen else off for other, (_, on, off) in enumerate(switched)))
        for chosen in range(len(parts))
    )
    return BlockLanguage(tuple(blocks), Operation("or", tuple(cases)))


def _switchable(part: BlockLanguage, tag: str) -> tuple[list[Block], Term, Term]:
    """Its blocks in variables of their own, and the conditions under which they are its words, or empty.

    Factors are positive, so a constant c becomes c · on, or if it is negative c + |c| · off.
    """
    on, off = f"on.{tag}", f"off.{tag}"
    blocks = []
    for letter, constant, factors in part.blocks:
        switch = [(on if constant > 0 else off, abs(constant))] if constant else []
        blocks.append(Block(letter, min(constant, 0), (*((name + tag, f) for name, f in factors), *switch)))
    names = BlockLanguage(tuple(blocks)).variables
    chosen = [_renamed(part.condition, tag), *(_is(name, name == on) for name in names if name in (on, off))]
    return (
        blocks,
        Operation("and", tuple(chosen)),
        Operation("and", tuple(_is(name, name == off) for name in names)),
    )


def _merge(blocks: list[Block], more: list[Block]) -> None:
    place = 0
    for block in more:
        shared = next((i for i in range(place, len(blocks)) if blocks[i].letter == block.letter), None)
        if shared is None:
            blocks.insert(place, block)
        else:
            place, (letter, constant, factors) = shared, blocks[shared]
            blocks[place] = Block(letter, constant + block.constant, factors + block.factors)
        place += 1


def _is(name: str, value: bool) -> Term:
    return Operation("=", (name, int(value)))


def _renamed(term: Term, tag: str) -> Term:
    if isinstance(term, Operation):
        return term._replace(operands=tuple(_renamed(operand, tag) for operand in term.operands))
    return term + tag if isinstance(term, str) else term
