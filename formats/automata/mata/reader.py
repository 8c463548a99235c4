"""Read Mata's finite automata: over explicit letters, or over bit vectors, by their minterms."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from hdpda.automata.bits.diagrams import Diagrams, variables_of
from hdpda.automata.bits.minterms import minterm_letters
from hdpda.automata.builder import Builder, distinct_names
from hdpda.automata.errors import InputError
from hdpda.automata.model import ANY, EPSILON, Automaton, Rule
from hdpda.formats.automata.mata.sections import OPERATORS, Section, name_of, read_sections, tokens_of
from hdpda.formats.automata.reading import Reading
from hdpda.formats.automata.slips import Slip, as_warnings
from hdpda.formats.text import check_rule_count
from hdpda.formats.tokens import shorten

_OTHER_KINDS = {
    "AFA": "an alternating automaton",
    "NFT": "a transducer",
    "NTA": "a tree automaton",
    "NFA-intervals": "an automaton over intervals",
}
_KEY = re.compile(r"Initial|Final|Epsilon|Name|(Alphabet|States|Nodes)(-\w+)?")

Letters = dict[str, list[int]]  # by label


def read(text: str, reading: Reading) -> list[Automaton]:
    sections = read_sections(text)
    automata = [_automaton(section, reading.file) for section in sections]
    if len(automata) == 1:
        return automata
    names = distinct_names(automaton.name or str(number) for number, automaton in enumerate(automata, 1))
    return [replace(automaton, name=name) for automaton, name in zip(automata, names, strict=True)]


def _automaton(section: Section, file: str | None) -> Automaton:
    if not re.fullmatch("[ND]FA(-explicit|-bits)?", section.kind):
        meaning = next((f", {it}," for kind, it in _OTHER_KINDS.items() if section.kind.startswith(kind)), "")
        problem = f"`@{shorten(section.kind)}`{meaning} is not read; give an @NFA-explicit or @NFA-bits"
        raise InputError(problem, line=section.line)
    if section.odd_line is not None:
        raise InputError(
            "a transition is a state, a label and a state, as in `q0 a q1`", line=section.odd_line
        )
    builder = Builder()
    labels = {edge.label: edge.line for edge in reversed(section.edges)}
    letters_of = _bit_letters if section.kind.endswith("bits") else _explicit_letters
    letters = letters_of(section, dict(sorted(labels.items(), key=lambda label: label[1])), builder)
    check_rule_count(sum(len(letters[edge.label]) for edge in section.edges), None)
    state, rules = builder.state, builder.rules
    for key in ("States", "States-enum"):
        for token in section.values.get(key, ()):
            state(name_of(token))
    (all_but_initial, initial), (all_but_final, final) = (
        _state_set(section, key, builder) for key in ("Initial", "Final")
    )
    for source, label, target, line in section.edges:
        start, end = state(source), state(target)
        for letter in letters[label]:
            rules.setdefault(Rule(start, letter, ANY, end, False, ()), line)
    builder.initial = sorted(set(range(len(state))) - set(initial)) if all_but_initial else initial
    builder.final = set(range(len(state))) - set(final) if all_but_final else set(final)
    name = " ".join(map(name_of, section.values.get("Name", ())))
    return builder.build(name=name or None, warnings=as_warnings(_slips(section), file))


def _slips(section: Section) -> Iterator[Slip]:
    for key, line in section.lines.items():
        if not _KEY.fullmatch(key):
            yield f"`%{shorten(key)}` is passed over; the keys are %Initial, %Final, %Alphabet-enum, …", line
    if "Initial" not in section.values:
        yield "there is no %Initial, so nothing is accepted", section.line


def _state_set(section: Section, key: str, builder: Builder) -> tuple[bool, list[int]]:
    """Whether the key names the states outside its set, as in `!q1 & !q2`, and the states that it names."""
    typed = section.values.get(key, [])
    tokens = [token for token in typed if token not in ("(", ")")]
    if tokens in (["\\true"], ["true"], ["\\false"], ["false"]):
        return tokens[0].endswith("true"), []
    shape = "".join(token if token in OPERATORS else "q" for token in tokens)
    negates_a_group = any(pair == ("!", "(") for pair in pairwise(typed)) and len(tokens) > 2
    if negates_a_group or not re.fullmatch(r"(q(\|?q)*+)?|!q(&!q)*+", shape):
        raise InputError(
            f"%{key} is no set of states; write `q1 q2`, or `!q1 & !q2`", line=section.lines[key]
        )
    return shape.startswith("!"), [
        builder.state(name_of(token)) for token in tokens if token not in OPERATORS
    ]


def _explicit_letters(section: Section, labels: dict[str, int], builder: Builder) -> Letters:
    silent = {name_of(token) for token in section.values.get("Epsilon", ()) if token not in OPERATORS}

    def letter(token: str) -> int:
        return EPSILON if name_of(token) in silent else builder.letter(name_of(token))

    for key in ("Alphabet", "Alphabet-enum"):
        for token in section.values.get(key, ()):
            letter(token)
    letters = {}
    for label, line in labels.items():
        tokens = tokens_of(label)
        shape = "".join(token if token in OPERATORS else "a" for token in tokens)
        if shape == "()":  # the empty word of the older `@NFA`
            letters[label] = [EPSILON]
        elif re.fullmatch(r"a&?|a(\|a)*+|\(a(\|a)*+\)&?", shape) and tokens[0] not in ("\\true", "\\false"):
            letters[label] = [letter(token) for token in tokens if token not in OPERATORS]
        else:
            raise InputError(f"`{shorten(label)}` is not one letter; formulas need @NFA-bits", line=line)
    return letters


def _bit_letters(section: Section, labels: dict[str, int], builder: Builder) -> Letters:
    if section.values.get("Epsilon"):
        raise InputError(
            "%Epsilon is read only in an @NFA-explicit; remove it", line=section.lines["Epsilon"]
        )
    line, sets = section.line, []
    states = {state for edge in section.edges for state in (edge.source, edge.target)}
    states.update(section.values.get("Initial", ()), section.values.get("Final", ()))
    try:
        diagrams = Diagrams(variables_of(" ".join(labels)))
        for label, line in labels.items():  # noqa: B007, the line is for the error
            if '"' in label:
                raise InputError("the name of a bit cannot be quoted; write it like a1")
            if misplaced := variables_of(label) & states:
                raise InputError(f"the state `{shorten(min(misplaced))}` is used as a bit; put it last")
            sets.append(diagrams.parse(label.removesuffix("&")))  # `q0 a1 & q1` is `q0 a1 q1`
        line = section.line
        names, inside = minterm_letters(diagrams, sets)
    except InputError as error:
        raise InputError(error.message, line=line) from None
    for name in names:
        builder.letter(name)
    return dict(zip(labels, inside, strict=True))
