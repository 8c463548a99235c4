"""The answers of `check` and `verify`, as text."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from hdpda.automata.model import NamedWord
from hdpda.automata.runs.ropes import CompressedWord
from hdpda.certificates.claims import HD, NOT_HD_FOR_LANGUAGE
from hdpda.formats.tokens import token_of
from hdpda.provers.answer import CheckAnswer, Choice, ChoiceRule, ChoiceStatus, LostOption
from hdpda.report.console import table, word_text

if TYPE_CHECKING:
    from hdpda.questions.verify import VerifyAnswer

_MAX_WORDS = 12
_MAX_OPTIONS = 12
_MAX_ROWS = 400
_STOPPING = "ε (the word may end here)"


def check_lines(answer: CheckAnswer) -> Iterator[str]:
    if answer.verdict == HD:
        yield (
            "It is deterministic."
            if answer.deterministic
            else "It is not deterministic, and needs a resolver."
        )
        yield from condition_lines(answer.resolver_conditions)
    elif answer.verdict == NOT_HD_FOR_LANGUAGE:
        yield "It accepts nothing outside the language, but it misses a word or has no resolver."
    elif answer.word is not None:
        yield f"The languages differ on: {word_text(answer.word)}"
    elif answer.holds is None and answer.depth is not None:
        yield f"No counterexample up to depth {answer.depth}."
    yield from _status_lines(answer.choices)
    if answer.choice is not None and is_a_parsers(answer.choice):
        yield from _parser_lines(answer.choice)
    elif answer.choice is not None:
        yield from _choice_lines(answer.choice)
    if answer.words is not None:
        many = len(answer.words) > 1
        yield f"No resolver serves {'these accepted words together' if many else 'this accepted word'}:"
        yield from (f"  {word_text(word)}" for word in answer.words[:_MAX_WORDS])
        if len(answer.words) > _MAX_WORDS:
            yield f"  … and {len(answer.words) - _MAX_WORDS} more, which --json lists"


def is_a_parsers(choice: Choice) -> bool:
    return bool(choice.options) and all(option.origin for option in choice.options)


def parser_situation(choice: Choice) -> str:
    when = f"After `{word_text(choice.prefix)}`" if choice.prefix else "At the start"
    ahead = "the end of the word" if choice.at_the_end else f"`{token_of(choice.letter or '')}`"
    top = "an empty stack" if choice.top is None else f"`{token_of(choice.top)}` on top of the stack"
    return f"{when}, with {ahead} next and {top}"


def lost_word(choice: Choice, option: LostOption) -> NamedWord:
    letter = () if choice.at_the_end or choice.letter is None else (choice.letter,)
    return (*(choice.prefix or ()), *letter, *(option.loses or ()))


def _parser_lines(choice: Choice) -> Iterator[str]:
    yield f"{parser_situation(choice)}, each step loses a word:"
    yield from table(
        [
            [
                f"  {option.origin}",
                f"(line {option.line})" * bool(option.line),
                f"loses  {word_text(lost_word(choice, option))}",
            ]
            for option in choice.options[:_MAX_OPTIONS]
        ]
    )
    if len(choice.options) > _MAX_OPTIONS:
        yield f"  … and {len(choice.options) - _MAX_OPTIONS} more, which --json lists"
    if choice.detours:
        yield f"The other steps only put the choice off: {'; '.join(choice.detours[:_MAX_OPTIONS])}."
    if choice.steps:
        yield f"Its last steps, which lost nothing: {'; '.join(choice.steps[-_MAX_OPTIONS:])}."


def condition_lines(conditions: Sequence[str]) -> Iterator[str]:
    yield from (f"  {condition}" for condition in conditions[:_MAX_OPTIONS])
    if len(conditions) > _MAX_OPTIONS:
        yield f"  … and {len(conditions) - _MAX_OPTIONS} more, which --json lists"


def _status_lines(choices: Sequence[ChoiceStatus]) -> Iterator[str]:
    for harmless, title in ((False, "Choices still open:"), (True, "Choices shown harmless:")):
        letters: dict[tuple[str | None, tuple[ChoiceRule, ...]], list[str]] = {}
        for choice in choices:
            if choice.harmless == harmless:
                letters.setdefault((choice.state, choice.rules), []).append(token_of(choice.letter or ""))
        lines = [
            ("at the start" if state is None else f"in {token_of(state)}, on {' or '.join(read)}")
            + ": "
            + "  |  ".join(
                (rule.origin or rule.move) + (f" (line {rule.line})" if rule.line else "") for rule in rules
            )
            for (state, rules), read in letters.items()
        ]
        yield from [title] * bool(lines)
        yield from condition_lines(lines)


def _choice_lines(choice: Choice) -> Iterator[str]:
    definitions: list[str] = []

    def shown(word: NamedWord | None, compressed: CompressedWord | None) -> str:
        return _define(compressed, definitions) if compressed else word_text(word or ())

    if choice.state is None or choice.letter is None:
        yield "Before the first letter, each initial state loses a word:"
    else:
        prefix = shown(choice.prefix, choice.prefix_compressed)
        when = "At the start" if choice.prefix == () else f"After `{prefix}`"
        top = "the empty stack" if choice.top is None else f"{token_of(choice.top)} on top"
        yield f"{when}, in state {token_of(choice.state)} with {top},"
        yield f"each move on {token_of(choice.letter)} loses a continuation:"
    rows = [
        [
            f"  {option.move}",
            f"(line {option.line})" if option.line else "",
            "loses  " + (shown(option.loses, option.loses_compressed) if option.loses != () else _STOPPING),
        ]
        for option in choice.options[:_MAX_OPTIONS]
    ]
    yield from table(rows)
    if len(choice.options) > _MAX_OPTIONS:
        yield f"  … and {len(choice.options) - _MAX_OPTIONS} more, which --json lists"
    if definitions:
        yield "where"
        yield from definitions[:_MAX_ROWS]
        if len(definitions) > _MAX_ROWS:
            yield f"  … and {len(definitions) - _MAX_ROWS} more, which --json lists"


def _define(word: CompressedWord, definitions: list[str]) -> str:
    """Add the rows of a compressed word to the definitions, and return the name of the last."""
    offset = len(definitions)
    for row in word:
        parts = (f"[{offset + part + 1}]" if isinstance(part, int) else token_of(part) for part in row)
        definitions.append(f"  [{len(definitions) + 1}] = {' '.join(parts)}")
    return f"[{len(definitions)}]"


def verify_lines(answer: "VerifyAnswer") -> Iterator[str]:
    if answer.claim is not None:
        yield f"Claim: {answer.claim}{', with the end marker' if answer.end_marker else ''}."
    yield from (f"  {key}: {value}" for key, value in (answer.figures or {}).items() if value is not None)
    if answer.reason is not None:
        yield f"{'Fails' if answer.holds is False else 'Open'}: {answer.reason}."
