"""From a grammar, in whatever format it came, to the automaton that commands ask about."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.automata.notations.grammars import Grammar, Production, Symbol
from hdpda.automata.notations.parsers import bottom_up, top_down
from hdpda.formats.automata.reading import TOP_DOWN, Reading
from hdpda.formats.automata.slips import Slip, as_warnings
from hdpda.formats.text import check_rule_count
from hdpda.formats.tokens import quoted, shorten, token_of


def production(head: str, body: Iterable[Symbol], line: int) -> Production:
    symbols = tuple(body)
    right = " ".join(quoted(name) if name == "|" else token_of(name) for name, _ in symbols)
    return Production(head, symbols, f"{token_of(head)} -> {right or 'ε'}", line)


def not_context_free(left: str, right: str, line: int) -> InputError:
    text = shorten(f"{left} -> {right.strip() or 'ε'}".strip(), 80)
    return InputError(f"`{text}` is not context-free; a left side must be one variable", line=line)


def parser_of(grammar: Grammar, reading: Reading, slips: Iterable[Slip] = ()) -> Automaton:
    check_rule_count(sum(1 + len(each.body) for each in grammar.productions), None)
    automaton = top_down(grammar) if reading.parser == TOP_DOWN else bottom_up(grammar)
    return replace(automaton, warnings=as_warnings((*slips, *_useless(grammar)), reading.file))


def _useless(grammar: Grammar) -> Iterator[Slip]:
    productive, reached = grammar.productive(), {each.head for each in grammar.useful()}
    if grammar.start not in productive:
        yield f"the start `{shorten(grammar.start)}` derives no word, so the language is empty", None
        return
    for head, body, _, line in grammar.productions:
        for name in (head, *(name for name, is_variable in body if is_variable)):
            if name not in productive:
                yield f"`{shorten(name)}` derives no word, so its productions and uses are left out", line
        if head in productive and head not in reached:
            yield f"`{shorten(head)}` is in no derivation of a word, so its productions are left out", line
