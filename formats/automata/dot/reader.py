"""Read DFAs, NFAs and VPAs as AALpy and LearnLib save them.

A `doublecircle` is final, and an arrow from a hidden node marks an initial state. In a VPA the labels are
`a / push(X)` and `b / pop(X)`. In a single-entry VPA they are `b/(STATE,a)`, and the call `a` pushes its
state and letter. It is a plain edge or, if it is left out, leads to the initial state. Both kinds of VPA
accept in a final state with an empty stack.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import replace

from hdpda.automata.builder import Builder
from hdpda.automata.classes import is_deterministic
from hdpda.automata.errors import InputError
from hdpda.automata.model import EPSILON, Automaton, Kind
from hdpda.formats.automata.dot.graph import Edge, Graph, read_graph
from hdpda.formats.automata.reading import BOTH, INTENDED, Reading, with_acceptance
from hdpda.formats.automata.slips import LIKE_EPSILON, Slip, as_warnings, intended_words
from hdpda.formats.text import check_rule_count
from hdpda.formats.tokens import shorten

_STACK_MOVE = re.compile(r"(.{1,200}?) ?/ ?(push|pop)\((.*)\)")
_SINGLE_ENTRY_RETURN = re.compile(r"(.{1,200}?) ?/ ?\((?:'([^']*)'|([^,]*)), ?(?:'(.*)'|(.*))\)")
_HIDDEN_SHAPES = ("none", "point", "plaintext", "plain")


def read(text: str, reading: Reading) -> list[Automaton]:
    graph = read_graph(text)
    markers = _markers(graph)
    if graph.merged:
        problem = "Graphviz merges this edge with an earlier one; drop `strict`, or the `key` that they share"
        raise InputError(problem, line=graph.merged[0])
    edges = [
        edge._replace(label=_as_drawn(edge.label.strip() or edge.label))
        for edge in graph.edges
        if edge.source not in markers and (edge.label or "invis" not in edge.style)  # else it is for layout
    ]
    reader = _Reader(
        {node: look for node, look in graph.nodes.items() if node not in markers}, edges, reading
    )
    _refuse_procedures(graph, edges)
    if not reader.builder.final:
        _refuse_other_machines(graph, edges)
    initial = [edge.target for edge in graph.edges if edge.source in markers]
    if not initial:
        raise InputError("no state is initial; mark one with a line like `__start0 -> s0;`", line=1)
    reader.builder.initial = list(map(reader.builder.state, initial))
    for edge in edges:
        reader.add(edge)
    return [reader.finish()]


def _as_drawn(label: str) -> str:
    """With `ε` for `&epsilon;`."""
    return re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), label)


def _markers(graph: Graph) -> set[str]:
    """The nodes that are no states, but only point to the initial ones."""
    hidden = {
        node
        for node, look in graph.nodes.items()
        if node.startswith("__start") or look["shape"].lower() in _HIDDEN_SHAPES or "invis" in look["style"]
    }
    reading = {
        edge.source
        for edge in graph.edges
        if edge.label.strip().lower() not in ("", "start") and not edge.source.startswith("__start")
    }
    return hidden - reading - {edge.target for edge in graph.edges}


def _refuse_other_machines(graph: Graph, edges: list[Edge]) -> None:
    """Machines with outputs or chances have no final states."""
    labels = [edge.label for edge in edges]
    if any(_STACK_MOVE.fullmatch(label) or _SINGLE_ENTRY_RETURN.fullmatch(label) for label in labels):
        return
    if labels and all(re.search(r"(^|:)[01]\.\d+(e-\d+)?$|:1$", label) for label in labels):
        kind = "a Markov chain or another machine with chances"
    elif labels and all("/" in label for label in labels):
        kind = "a Mealy machine"
    elif any(re.search(r".[|/].", look["label"]) for look in graph.nodes.values()):
        kind = "a Moore machine"
    else:
        return
    advice = "an automaton has final states, marked by shape=doublecircle"
    raise InputError(f"this is {kind}, which is not read; {advice}", line=edges[0].line if edges else 1)


def _refuse_procedures(graph: Graph, edges: list[Edge]) -> None:
    """LearnLib labels the states of a procedure `F` as `F 0`, `F 1`, ..., and makes a call of it bold."""
    procedures = {look["label"].rpartition(" ")[0] for look in graph.nodes.values()}
    for edge in edges:
        if "bold" in edge.style and edge.label and edge.label in procedures:
            advice = "write its procedures as a grammar"
            raise InputError(
                f"this is a system of procedural automata, which is not read; {advice}", line=edge.line
            )


def _call_of(move: re.Match[str]) -> str:
    return move[4] or move[5] or ""


class _Reader:
    def __init__(self, nodes: dict[str, dict[str, str]], edges: list[Edge], reading: Reading) -> None:
        self.builder, self._reading = Builder(), reading
        self._kinds: dict[str, Kind] = {}
        self._slips: list[Slip] = []
        self._implicit_calls: dict[str, int] = {}  # with the line that names each
        labels = {edge.label for edge in edges}
        returns = filter(None, map(_SINGLE_ENTRY_RETURN.fullmatch, labels))
        self._drawn_calls = labels.intersection(map(_call_of, returns))
        self._by_label = {look["label"]: node for node, look in nodes.items()}
        for node, look in nodes.items():
            state = self.builder.state(node)
            if look["shape"].lower().startswith("double") or look["peripheries"] in ("2", "3", "4"):
                self.builder.final.add(state)

    def add(self, edge: Edge) -> None:
        builder, line = self.builder, edge.line
        source, target = builder.state(edge.source), builder.state(edge.target)
        if edge.direction in ("back", "both"):
            problem = f"with dir={edge.direction}, the picture shows another edge than the text"
            raise InputError(f"{problem}; write each arrow as `from -> to`", line=line)
        if move := _STACK_MOVE.fullmatch(edge.label):
            symbol = builder.symbol(move[3].strip())
            if move[2] == "push":
                builder.rule(
                    source, self._letter(move[1], Kind.CALL, line), target, push=(symbol,), line=line
                )
            else:
                builder.rule(
                    source, self._letter(move[1], Kind.RETURN, line), target, top=symbol, pop=True, line=line
                )
        elif move := _SINGLE_ENTRY_RETURN.fullmatch(edge.label):
            name, call = move[2] or move[3] or "", _call_of(move)
            caller = self._by_label.get(name, name)
            if caller not in builder.state.index:
                raise InputError(
                    f"this return names `{shorten(name)}`, which is no state; mend it", line=line
                )
            if call not in self._drawn_calls:
                self._implicit_calls.setdefault(call, line)
            top = builder.symbol((caller, call))
            builder.rule(
                source, self._letter(move[1], Kind.RETURN, line), target, top=top, pop=True, line=line
            )
        elif edge.label in self._drawn_calls:
            pushed = (builder.symbol((edge.source, edge.label)),)
            builder.rule(source, self._letter(edge.label, Kind.CALL, line), target, push=pushed, line=line)
        else:
            for name in self._names(edge):
                builder.rule(source, self._letter(name or "ε", Kind.INTERNAL, line), target, line=line)

    def _names(self, edge: Edge) -> list[str]:
        label = edge.label
        if not label:
            raise InputError(
                'this edge has no letter; add one, like [label="a"] or [label="ε"]', line=edge.line
            )
        if re.search(r"\S ?(/|->|→) ?\S", label):
            note = f"`{shorten(label)}` is one letter; stack moves are `a / push(X)` and `b / pop(X)`"
            self._slips.append((note, edge.line))
        if self._reading.labels == INTENDED:
            return intended_words(label.replace("\\n", ","))
        if label != "ε" and (
            label.lower() in (*LIKE_EPSILON, "eps") or re.fullmatch(r"\w+((, ?|\\n)\w+)++", label)
        ):
            note = f"`{shorten(label)}` is one letter; --labels intended reads lists and the empty word"
            self._slips.append((note, edge.line))
        return [label]

    def _letter(self, name: str, kind: Kind, line: int) -> int:
        if name == "ε" or (self._reading.labels == INTENDED and intended_words(name, lists=False) == [""]):
            return EPSILON
        if (earlier := self._kinds.setdefault(name, kind)) is not kind:
            problem = f"`{shorten(name)}` is among the {earlier.value}s and the {kind.value}s; keep one kind"
            raise InputError(problem, line=line)
        return self.builder.letter(name)

    def finish(self) -> Automaton:
        builder, reading = self.builder, self._reading
        check_rule_count(len(self._implicit_calls) * len(builder.state) * len(builder.initial), None)
        for call, line in self._implicit_calls.items():
            letter = self._letter(call, Kind.CALL, line)
            for state, name in enumerate(builder.state.keys):
                for entry in builder.initial:
                    builder.rule(state, letter, entry, push=(builder.symbol((name, call)),))
        automaton = builder.build(symbol_name=lambda key: key if isinstance(key, str) else ",".join(key))
        automaton = replace(automaton, warnings=as_warnings(self._remarks(automaton), reading.file))
        if not automaton.symbols:
            reading.without_stack("a finite automaton", 1)
            return automaton
        kinds = None if automaton.has_epsilon else tuple(self._kinds.values())
        return with_acceptance(replace(automaton, kinds=kinds), reading.acceptance(BOTH), reading.file)

    def _remarks(self, automaton: Automaton) -> Iterator[Slip]:
        yield from self._slips
        if not automaton.final:
            yield "no state is final; mark them by shape=doublecircle", None
        if self._implicit_calls:
            yield (
                "the file leaves out calls, so each is taken to lead to the initial state, as in a 1-SEVPA",
                None,
            )
        if automaton.symbols and not is_deterministic(automaton):
            yield "every edge is kept, though AALpy itself takes only the first that fits", None
