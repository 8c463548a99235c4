"""JFLAP 8's files: nested `<structure type="...">`, with declared alphabets whose symbols may be long."""

from collections.abc import Collection
from dataclasses import replace

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.automata.notations.grammars import Grammar, Symbol
from hdpda.formats.automata.grammars.parser import not_context_free, parser_of, production
from hdpda.formats.automata.jflap.machine import START_SYMBOL, Arrow, Machine, check_labels, state_id
from hdpda.formats.automata.jflap.notations import read_expression
from hdpda.formats.automata.jflap.xml_tree import Element
from hdpda.formats.automata.reading import FINAL_STATE, INTENDED, Reading
from hdpda.formats.automata.slips import LIKE_EPSILON, Slip, as_warnings, intended_words
from hdpda.formats.tokens import shorten

_WRAPPERS = ("editor_panel", "transition_graph")  # they add the layout
_MAX_SYMBOL = 100


def read_structure(root: Element, reading: Reading) -> Automaton:
    while root.attributes.get("type") in _WRAPPERS and root.all("structure"):
        root = root.all("structure")[0]
    kind, structure = root.attributes.get("type", ""), _Structure(root, reading)
    if kind in ("fsa", "pda"):
        return structure.machine(finite=kind == "fsa")
    if kind == "grammar":
        return structure.grammar()
    if kind == "regex":
        letters, part = structure.alphabet("input_alph"), structure.part("exp")
        symbols = structure.symbols(part.text_of("exp"), {*letters, *"()+*!λε"}, part.line)
        return read_expression(symbols, list(letters), part.line, reading)
    problem = (
        f"JFLAP 8's type `{shorten(kind)}` is not read; give a `pda`, an `fsa`, a `grammar` or a `regex`"
    )
    raise InputError(problem, line=root.line)


class _Structure:
    def __init__(self, root: Element, reading: Reading) -> None:
        self._root, self._reading = root, reading
        self._parts = {part.attributes.get("type"): part for part in root.all("structure")}
        self._slips: list[Slip] = []
        self._longest = 1  # symbol

    def part(self, kind: str) -> Element:
        if kind not in self._parts:
            raise InputError(
                f'there is no <structure type="{kind}">; save it again in JFLAP 8', line=self._root.line
            )
        return self._parts[kind]

    def alphabet(self, kind: str) -> dict[str, None]:
        elements = self._parts[kind].all("symbol") if kind in self._parts else []
        for element in elements:
            self._longest = max(self._longest, len(element.text))
            if self._longest > _MAX_SYMBOL:
                raise InputError(f"a symbol is over the limit of {_MAX_SYMBOL} characters", line=element.line)
        return dict.fromkeys(element.text for element in elements if element.text)

    def symbols(self, label: str, alphabet: Collection[str], line: int) -> list[str]:
        """JFLAP 8 saves no gaps, and reads back the cut with the fewest unknown characters, then symbols."""
        found = []
        for word in filter(None, label.split(" ")):
            best = {
                len(word): (0, 0, 0)
            }  # by start: unknown characters, symbols, the first one's negated length
            for start in reversed(range(len(word))):
                best[start] = min(
                    (best[end][0] + (not known), best[end][1] + known, start - end)
                    for end in range(start + 1, min(len(word), start + self._longest) + 1)
                    if (known := word[start:end] in alphabet) or end == start + 1
                )
            start = 0
            while start < len(word):
                found.append(word[start : start - best[start][2]])
                start += len(found[-1])
        if label.lower() in LIKE_EPSILON:
            self._slips.append(
                (f"`{label}` is taken literally; --labels intended reads the empty word", line)
            )
        return found

    def _words(self, element: Element, tag: str, alphabet: Collection[str]) -> list[list[str]]:
        label = element.text_of(tag)
        labels = intended_words(label, lists=tag == "input") if self._reading.labels == INTENDED else [label]
        return [self.symbols(each, alphabet, element.line) for each in labels]

    def grammar(self) -> Automaton:
        self._reading.without_stack("a grammar", self._root.line)
        letters, variables = self.alphabet("terminal_alph"), self.alphabet("variable_alph")
        start, known, productions = self.part("start_var").text_of("value"), letters | variables, []
        if not start:
            raise InputError("there is no start variable; set one in JFLAP", line=self.part("start_var").line)

        def symbol(name: str) -> Symbol:
            return Symbol(name, name in variables or (name not in letters and name.isupper()))

        for element in self.part("production_set").all("production"):
            (left,), (right,) = (self._words(element, tag, known) for tag in ("lhs", "rhs"))
            if len(left) != 1 or not symbol(left[0]).is_variable:
                raise not_context_free(element.text_of("lhs"), element.text_of("rhs"), element.line)
            productions.append(production(left[0], map(symbol, right), element.line))
        return parser_of(Grammar(start, tuple(productions), self._plain(letters)), self._reading, self._slips)

    def _plain(self, letters: Collection[str]) -> tuple[str, ...]:
        return tuple(name for name in letters if self._reading.labels != INTENDED or name not in LIKE_EPSILON)

    def machine(self, *, finite: bool) -> Automaton:
        if finite:
            self._reading.without_stack("a finite automaton", self._root.line)
        states = self.part("state_set").all("state")
        names = {state_id(state.text_of("id")): state.text_of("name") for state in states}

        def state(parent: Element, tag: str) -> str:
            if not parent.all(tag):
                raise InputError(f"a <{tag}> is missing here; mend the automaton in JFLAP", line=parent.line)
            return known(parent.all(tag)[-1])

        def known(element: Element) -> str:
            key = state_id(element.text_of("id"))
            if key not in names:
                raise InputError(
                    f"no state has the id `{shorten(key)}`; use one of the state_set", line=element.line
                )
            return key

        letters, stack, arrows = self.alphabet("input_alph"), self.alphabet("stack_alph"), []
        for element in self.part("transition_set").children:
            check_labels(element.text_of("input"), element.text_of("pop"), element.line)
            (pop,), (push,) = (
                [[]] if finite else self._words(element, tag, stack) for tag in ("pop", "push")
            )
            for read in self._words(element, "input", letters):
                arrows.append(
                    Arrow(state(element, "from"), read, pop, state(element, "to"), push, element.line)
                )
        bottom = START_SYMBOL if finite else self.part("BOS_symbol").text_of("value") or START_SYMBOL
        final = set(map(known, self.part("final_states").all("state")))
        machine = Machine(
            names, state(self.part("start_state"), "state"), final, arrows, self._plain(letters), bottom
        )
        automaton = machine.automaton(FINAL_STATE if finite else self._reading.acceptance())
        return replace(automaton, warnings=as_warnings(self._slips, self._reading.file))
