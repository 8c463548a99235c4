"""The pushdown and finite automata of JFLAP 7 and before, as it runs them."""

import re
from collections.abc import Iterator
from dataclasses import replace

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.formats.automata.jflap.machine import Arrow, Machine, check_labels, state_id
from hdpda.formats.automata.jflap.slips import jflap_slips
from hdpda.formats.automata.jflap.xml_tree import Element
from hdpda.formats.automata.reading import EMPTY_STACK, FINAL_STATE, INTENDED, Reading
from hdpda.formats.automata.slips import Slip, as_warnings, intended_words, unreachable_finals
from hdpda.formats.tokens import name_of, shorten, split

UNUSED_LETTERS = "Unused letters:"  # starts a note, since JFLAP stores no alphabet

_LABELS = ("read", "pop", "push")
_CLASS = re.compile(r"\[(.+)\]|(\w-\w)", re.DOTALL)
_MEMBER = re.compile(r"(.)-(.)|[^,\s]", re.DOTALL)


def read_machine(root: Element, finite: bool, reading: Reading) -> Automaton:
    if finite:
        reading.without_stack("a finite automaton", root.line)
    accept = FINAL_STATE if finite else reading.acceptance()
    body = next(root.descendants("automaton"), root)  # JFLAP 4 has no such wrapper
    states = _states(body)
    transitions = body.all("transition")
    meant = _as_intended if reading.labels == INTENDED else _as_jflap_reads
    arrows = [arrow for element in transitions for arrow in meant(_arrow(element, states, finite), finite)]
    final = {key for key, element in states.items() if element.all("final")}
    names = {key: element.attributes.get("name", f"q{key}") for key, element in states.items()}
    machine = Machine(names, _initial(states, body), final, arrows, list(_unused_letters(body)))
    automaton = machine.automaton(accept)
    slips: list[Slip] = [
        slip for element in transitions for slip in element.passed_over("from", "to", *_LABELS)
    ]
    slips += jflap_slips(arrows, finite=finite, accept=accept, has_final=bool(final))
    if accept != EMPTY_STACK:
        slips += unreachable_finals(automaton)
    return replace(automaton, warnings=as_warnings(slips, reading.file))


def _states(body: Element) -> dict[str, Element]:
    states: dict[str, Element] = {}
    for element in body.all("state"):
        key = state_id(element.attributes.get("id", ""))
        if not key or key in states:
            problem = f"the id {shorten(key)} is used twice" if key else "this <state> has no id"
            raise InputError(f"{problem}; give each state an id of its own", line=element.line)
        states[key] = element
    return states


def _initial(states: dict[str, Element], body: Element) -> str:
    initial = [key for key, element in states.items() if element.all("initial")]
    if not initial:
        raise InputError(
            "there is no initial state; in JFLAP, right-click one and tick Initial", line=body.line
        )
    if len(initial) > 1:
        raise InputError(
            "JFLAP has one initial state; remove all but one <initial/>", line=states[initial[1]].line
        )
    return initial[0]


def _arrow(element: Element, states: dict[str, Element], finite: bool) -> Arrow:
    source, target = (state_id(element.text_of(tag)) for tag in ("from", "to"))
    for tag, key in (("from", source), ("to", target)):
        if key not in states:
            problem = f"no state has the id {shorten(key)}" if key else f"this transition has no <{tag}>"
            raise InputError(f"{problem}; put the id of a <state> in <{tag}>", line=element.line)
    read, pop, push = map(element.text_of, _LABELS)
    if finite and (pop or push):
        raise InputError("an `fa` has no stack to pop or push; make its <type> pda", line=element.line)
    check_labels(read, pop, element.line)
    return Arrow(source, read, pop, target, push, element.line)


def _as_jflap_reads(arrow: Arrow, finite: bool) -> Iterator[Arrow]:
    """In an `fa`, a label with a `[` is a range: from the first to the third character after it."""
    after = "".join(arrow.read).partition("[")[2]
    is_range = finite and len(after) > 2
    yield arrow._replace(codes=range(ord(after[0]), ord(after[2]) + 1)) if is_range else arrow


def _as_intended(arrow: Arrow, finite: bool) -> Iterator[Arrow]:
    pop, push = ("".join(intended_words("".join(label), lists=False)) for label in (arrow.pop, arrow.push))
    read, plain = "".join(arrow.read), arrow._replace(pop=pop, push=push)
    for word in [read] if re.fullmatch(r"\[[^][]+\]", read) else intended_words(read):
        members = _CLASS.fullmatch(word)
        if members is None:
            yield plain._replace(read=word)
            continue
        for member in _MEMBER.finditer(members[1] or members[2]):
            low, high = member[1] or member[0], member[2] or member[0]
            yield plain._replace(read=f"[{low}-{high}]", codes=range(ord(low), ord(high) + 1))


def _unused_letters(body: Element) -> Iterator[str]:
    for note in body.all("note"):
        tokens = split(note.text_of("text"))
        if " ".join(tokens[:2]) == UNUSED_LETTERS:
            try:
                yield from map(name_of, tokens[2:])
            except InputError as error:
                raise InputError(error.message, line=note.line) from None
