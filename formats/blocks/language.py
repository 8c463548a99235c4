"""The LANGUAGE notation, `a^i b^j : i < j`, and the witnesses that are written in it."""

from collections.abc import Iterator

from hdpda.automata.blocks.language import LARGEST, TRUE, Block, BlockLanguage, Operation, Term
from hdpda.automata.blocks.pumping import Run, Witness
from hdpda.automata.blocks.union import union
from hdpda.automata.errors import InputError
from hdpda.formats.blocks.arithmetic import END, UNION, Reader, Token, is_bare_letter
from hdpda.formats.tokens import quoted, shorten, unescape

_MOST_BLOCKS = 64
_MOST_PARTS = 16
_MOST_RUNS = _MOST_BLOCKS + 2  # a witness may have a marker, which may cut a block in two


def parse_language(text: str) -> BlockLanguage:
    reader = Reader(text, "the language")
    parts = [_part(reader)]
    while bar := reader.accept(UNION):
        parts.append(_part(reader))
        if len(parts) > _MOST_PARTS or len(union(parts).blocks) > _MOST_BLOCKS:
            raise reader.error(
                bar, f"a union has at most {_MOST_PARTS} parts, and {_MOST_BLOCKS} blocks in all"
            )
    reader.expect(END, "`and`, `or` or the end")
    return union(parts)


def _part(reader: Reader) -> BlockLanguage:
    reader.variables = None
    blocks = tuple(block for _, block in _blocks(reader, _MOST_BLOCKS))
    reader.variables = BlockLanguage(blocks).variables
    return BlockLanguage(blocks, reader.condition() if reader.accept(":") else TRUE)


def parse_witness(text: str, letters: tuple[str, ...]) -> Witness:
    """Blocks over `letters`, in one variable. Empty ones are dropped, and like neighbours joined."""
    reader = Reader(text, "the witness")
    runs: list[Run] = []
    variables: set[str] = set()
    for token, (letter, offset, factors) in _blocks(reader, _MOST_RUNS):
        variables.update(name for name, _ in factors)
        slope = sum(factor for _, factor in factors)
        if letter not in letters:
            known = " ".join(map(letter_text, letters))
            raise reader.error(token, f"`{shorten(letter)}` is not among the letters here, {known}")
        if len(variables) > 1:
            raise reader.error(
                token, "a second variable; write every length in terms of the pumping length m"
            )
        if not slope and offset < 0:
            raise reader.error(token, "this block's length is negative")
        if runs and runs[-1].letter == letter:
            _, more_slope, more_offset = runs.pop()
            slope, offset = slope + more_slope, offset + more_offset
        if max(slope, abs(offset)) > LARGEST:
            raise reader.error(token, "this block's length has a number beyond 10^18")
        if slope or offset:
            runs.append(Run(letter, slope, offset))
    reader.expect(END, "the end, since a witness has no condition")
    if not runs:
        raise InputError("the witness is the empty word; give one that grows with m, such as `a^m b^(m+1)`")
    return Witness(tuple(runs))


def letter_text(letter: str) -> str:
    return letter if is_bare_letter(letter) else quoted(letter)


def run_text(run: Run) -> str:
    letter, slope, offset = letter_text(run.letter), run.slope, run.offset
    if not slope:
        return letter if offset == 1 else f"{letter}^{offset}"
    length = ("m" if slope == 1 else f"{slope}*m") + (f"{offset:+}" if offset else "")
    return f"{letter}^m" if length == "m" else f"{letter}^({length})"


def witness_text(witness: Witness) -> str:
    return " ".join(map(run_text, witness.runs))


def shape_text(witness: Witness) -> str:
    return " ".join(f"{letter_text(run.letter)}+" if run.slope else run_text(run) for run in witness.runs)


def _blocks(reader: Reader, most: int) -> Iterator[tuple[Token, Block]]:
    for _ in range(most):
        token = reader.take()
        letter = _letter(reader, token)
        factors: dict[str, int] = {}
        constant = 1
        if reader.accept("^"):
            start = reader.next
            constant = _collect(reader, start, reader.exponent(), 1, factors)
            if any(factor < 0 for factor in factors.values()):
                raise reader.error(start, f"an exponent cannot subtract a variable; {_MOVE_IT}")
        yield token, Block(letter, constant, tuple(item for item in sorted(factors.items()) if item[1]))
        if reader.next.text in (END, ":", UNION):
            return
    raise reader.error(reader.next, f"more than {most} blocks; write a repeated letter as `a^3`")


_MOVE_IT = "name the length, and say what it is in the condition"
_ADVICE = {
    END: "a block is missing, such as `a^n`",
    UNION: "a block is missing, such as `a^n`; the empty word is `a^0`",
    ":": "a block is missing, such as `a^n`",
    "^": "a letter is missing before `^`; put a blank between two blocks, as in `a^n b^n`",
    "(": 'a block repeats one letter, not a group; as a letter, write "("',
    "*": (
        "for any number of letters, write `a^n` with a variable of its own; "
        "a product in an exponent needs parentheses, as in `a^(2*n)`"
    ),
    "+": "a sum in an exponent needs parentheses, as in `a^(n+1)`",
    "-": "a difference in an exponent needs parentheses, as in `a^(n-1)`",
}


def _letter(reader: Reader, token: Token) -> str:
    text = token.text
    if len(text) > 2 and text.startswith('"'):
        return unescape(text[1:-1])
    if is_bare_letter(text):
        return text
    if text.startswith('"'):
        raise reader.error(token, 'a quoted letter needs a name and a closing "')
    general = (
        f"`{shorten(text)}` cannot stand among the blocks; exponents follow `^`, "
        "the condition follows `:`, and an unusual letter goes in double quotes"
    )
    raise reader.error(token, _ADVICE.get(text, general))


def _collect(reader: Reader, start: Token, term: Term, times: int, factors: dict[str, int]) -> int:
    """Add `times` · `term` to the factors, and return its constant part."""
    match term:
        case int():
            return times * term
        case str():
            factors[term] = factors.get(term, 0) + times
            return 0
        case Operation("+", operands):
            return sum(_collect(reader, start, operand, times, factors) for operand in operands)
        case Operation("-", (operand,)):
            return _collect(reader, start, operand, -times, factors)
        case Operation("*", (int(factor), operand)):
            return _collect(reader, start, operand, times * factor, factors)
    raise reader.error(start, f"an exponent cannot use `{term.operator}`; {_MOVE_IT}")
