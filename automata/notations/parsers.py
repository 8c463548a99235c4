"""The two textbook parsers of a grammar, as PDAs with one accepting run for each parse tree.

A resolver picks ε-moves after it has seen the next letter. With an end marker, a parser is therefore HD
exactly when it never has to backtrack, given one letter of lookahead and all that it has read. LL(1)
grammars have such a top-down parser, and LR(1) grammars a bottom-up one.
"""

from dataclasses import replace

from hdpda.automata.builder import Builder
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton
from hdpda.automata.notations.grammars import Grammar, Symbol


def top_down(grammar: Grammar) -> Automaton:
    """The stack holds what is still to be derived."""
    parser = _Parser(grammar, "start")
    parser.add("start", "parse", f"expect {grammar.start}", push=(Symbol(grammar.start, True),))
    productions = grammar.useful()
    for head, body, text, line in productions:
        parser.add("parse", "parse", f"expand {text}", pop=Symbol(head, True), push=body[::-1], line=line)
    for letter in dict.fromkeys(part for each in productions for part in each.body if not part.is_variable):
        parser.add("parse", "parse", f"match {letter.name}", letter=letter.name, pop=letter)
    return parser.accepting_from("parse")


def bottom_up(grammar: Grammar) -> Automaton:
    """The stack holds what has been derived. After the first move of a reduction, the rest is forced."""
    parser = _Parser(grammar, "parse")
    productions = grammar.useful()
    for letter in dict.fromkeys(part for each in productions for part in each.body if not part.is_variable):
        parser.add("parse", "parse", f"shift {letter.name}", letter=letter.name, push=(letter,))
    for number, (head, body, text, line) in enumerate(productions, 1):
        state = "parse"
        for left in range(len(body) - 1, 0, -1):
            popping = f"{head}:{number}.{left}"
            parser.add(state, popping, f"reduce {text}", pop=body[left], line=line)
            state = popping
        first = body[0] if body else None
        parser.add(state, "parse", f"reduce {text}", pop=first, push=(Symbol(head, True),), line=line)
    if productions:
        parser.add("parse", "parsed", "accept", pop=Symbol(grammar.start, True))
    return parser.accepting_from("parsed")


class _Parser:
    def __init__(self, grammar: Grammar, initial: str) -> None:
        self._builder = Builder(grammar.letters())
        self._builder.initial = [self._builder.state(initial)]
        self._origins: list[str] = []

    def add(
        self,
        source: str,
        target: str,
        origin: str,
        *,
        letter: str | None = None,
        pop: Symbol | None = None,
        push: tuple[Symbol, ...] = (),
        line: int | None = None,
    ) -> None:
        builder = self._builder
        builder.rule(
            builder.state(source),
            EPSILON if letter is None else builder.letter(letter),
            builder.state(target),
            top=ANY if pop is None else builder.symbol(pop),
            pop=pop is not None,
            push=tuple(map(builder.symbol, push)),
            line=line,
        )
        self._origins += [origin] * (len(builder.rules) - len(self._origins))

    def accepting_from(self, state: str) -> Automaton:
        builder = self._builder
        builder.rule(builder.state(state), EPSILON, builder.state("done"), top=BOTTOM)
        builder.final = {builder.state("done")}
        automaton = builder.build(symbol_name=lambda symbol: symbol.name)
        return replace(automaton, origins=(*self._origins, "accept"))
