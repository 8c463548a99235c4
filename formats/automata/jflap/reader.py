"""Read JFLAP's pushdown and finite automata (`.jff`) as JFLAP runs them."""

import re
from collections.abc import Iterator
from dataclasses import replace

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.formats.automata.jflap.slips import START_SYMBOL, Arrow, jflap_slips
from hdpda.formats.automata.jflap.xml_tree import Element, read_xml
from hdpda.formats.automata.reading import Reading
from hdpda.formats.automata.slips import as_warnings, unreachable_finals
from hdpda.formats.automata.start_symbol import StartSymbolPda, Transition
from hdpda.formats.text import check_rule_count
from hdpda.formats.tokens import as_it_looks, name_of, shorten, split

UNUSED_LETTERS = "Unused letters:"  # starts a note, since JFLAP stores no alphabet
MAX_LABEL = 200  # each prefix of a `read` or `pop` becomes a state

_RANGE = re.compile(r"\[(.)-(.)\]")


def read(text: str, reading: Reading) -> list[Automaton]:
    return [read_jff(text, reading.file, empty_stack=reading.accept == "empty-stack")]


def read_jff(text: str, file: str | None = None, *, empty_stack: bool = False) -> Automaton:
    root = read_xml(as_it_looks(text), file)
    try:
        return _automaton(root, file, empty_stack)
    except InputError as error:
        raise InputError(error.message, file, error.line) from None


def _automaton(root: Element, file: str | None, empty_stack: bool) -> Automaton:
    finite = _machine_type(root) == "fa"
    if finite and empty_stack:
        raise InputError(
            "a finite automaton has no stack to empty; drop --accept empty-stack", line=root.line
        )
    body = next(iter(root.all("automaton")), root)  # JFLAP 4 has no such wrapper
    states = _states(body)
    arrows = [_arrow(element, states, finite) for element in body.all("transition")]
    # A state is (id, the part of a long `read` that is done).
    whole = [(key, "") for key in states]
    final = {(key, "") for key, element in states.items() if element.all("final")}
    transitions = _letter_by_letter(arrows)
    used = (transition.letter for transition in transitions if transition.letter is not None)

    def state_name(state: tuple[str, str]) -> str:
        key, done = state
        return states[key].attributes.get("name", f"q{key}") + (f":{done}" if done else "")

    automaton = StartSymbolPda(
        states=whole,
        state_name=state_name,
        letters=[*used, *_unused_letters(body)],
        initial=(_initial(states, body), ""),
        start_symbol=START_SYMBOL,
        transitions=transitions,
        final=() if empty_stack else final,
        empty_stack_accepts=set(whole) if empty_stack else (),
    ).automaton()
    slips = list(jflap_slips(arrows, finite=finite, empty_stack=empty_stack, has_final=bool(final)))
    if not empty_stack:
        slips += unreachable_finals(automaton)
    return replace(automaton, warnings=as_warnings(slips, file))


def _machine_type(root: Element) -> str:
    kind = root.text_of("type").strip()
    if root.tag != "structure":
        problem = f"this XML is not JFLAP's: it starts with <{shorten(root.tag)}>, not with <structure>"
    elif "type" in root.attributes:
        problem = "this is JFLAP 8's format, which is not read; draw and save the automaton in JFLAP 7"
    elif not kind:
        problem = "<structure> has no <type>; add <type>pda</type> or <type>fa</type>"
    elif kind not in ("pda", "fa"):
        problem = f"JFLAP's type `{shorten(kind)}` is not read; give a `pda` or a finite automaton (`fa`)"
    else:
        return kind
    raise InputError(problem, line=root.line)


def _states(body: Element) -> dict[str, Element]:
    states: dict[str, Element] = {}
    for element in body.all("state"):
        key = element.attributes.get("id", "").strip()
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
    source, target = (element.text_of(tag).strip() for tag in ("from", "to"))
    for tag, key in (("from", source), ("to", target)):
        if key not in states:
            problem = f"no state has the id {shorten(key)}" if key else f"this transition has no <{tag}>"
            raise InputError(f"{problem}; put the id of a <state> in <{tag}>", line=element.line)
    read, pop, push = map(element.text_of, ("read", "pop", "push"))
    if finite and (pop or push):
        raise InputError("an `fa` has no stack to pop or push; make its <type> pda", line=element.line)
    if max(len(read), len(pop)) > MAX_LABEL:
        raise InputError(f"a label is over the limit of {MAX_LABEL} characters; split it", line=element.line)
    span = _RANGE.fullmatch(read) if finite else None
    codes = range(ord(span[1]), ord(span[2]) + 1) if span else None
    return Arrow(source, read, pop, target, push, element.line, codes)


def _letter_by_letter(arrows: list[Arrow]) -> list[Transition]:
    """Long reads from one state share their prefixes, and leave the stack alone until their last letter.

    They do test it from their first letter on, so that a read which cannot finish is not a choice.
    """
    check_rule_count(sum(max(1, len(arrow.codes or arrow.read)) for arrow in arrows), None)
    transitions = []
    for source, read, pop_label, target, push_label, line, codes in arrows:
        pop, push = tuple(pop_label), tuple(push_label)
        for word in [read] if codes is None else map(chr, codes):
            for done, letter in enumerate(word[:-1]):
                before, after = (source, word[:done]), (source, word[: done + 1])
                transitions.append(Transition(before, letter, pop, after, pop, line))
            transitions.append(
                Transition((source, word[:-1]), word[-1:] or None, pop, (target, ""), push, line)
            )
    return transitions


def _unused_letters(body: Element) -> Iterator[str]:
    for note in body.all("note"):
        tokens = split(note.text_of("text"))
        if " ".join(tokens[:2]) == UNUSED_LETTERS:
            try:
                yield from map(name_of, tokens[2:])
            except InputError as error:
                raise InputError(error.message, line=note.line) from None
