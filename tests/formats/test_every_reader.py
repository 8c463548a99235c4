"""What all readers owe: recognition by content, the same result however a file was saved, and clear errors.

`HDPDA_FUZZ=20000 pytest tests/formats/test_every_reader.py` tries more broken files.
"""

import os
import re
from random import Random

import pytest
from test_everyday_files import PIECES, SAVED_AS

import hdpda
from hdpda.formats.automata.files import read_automata

RUNS = int(os.environ.get("HDPDA_FUZZ", 250))

_STATE = "<name>é</name><id>0</id>"
SAMPLES = {
    "explicit.mata": '# é\n@NFA-explicit\n%Alphabet-enum a "b" é\n%Initial q0\n%Final !q0\nq0 a q1\n'
    "q1 (é | b) q0\n",
    "bits.mata": "@NFA-bits # é\n%Initial q0 | q1\n%Final q1\nq0 (a1 & !a2) | a3 q1\nq1 \\true q1\n",
    "nfa.dot": 'digraph g {\np [shape=doublecircle];\np -> q [label="é"];\nq -> p [label=b];\n'
    "__start0 -> p;\n}\n",
    "vpa.dot": 'digraph {\np [shape=doublecircle]\np -> p [label="é/push(X)"]\n'
    'p -> p [label="r/(p,c)"]\n__start0 -> p }\n',
    "spaced.cfg": "// é\nE -> E + T | T\nT -> ( E ) | 'é'\n  | eps\n",
    "compact.cfg": "S -> aSb | S'\nS' -> (S')c | 'é' |\n",
    "bnf.cfg": '<list> ::= <item> | <list> "," <item>\n<item> ::= "é"\n',
    "iso.ebnf": '(* é *)\nsum = term, { "+", term } ;\nterm = [ "-" ], ( "é" | "(", sum, ")" ) ;\n',
    "arrows.cfg": "list ::= item (',' item)*\nitem ::= 'é'+ | '[' list? ']'\n",
    "rules.y": "%token N \"é\"\n%left '+'\n%%\ne : e '+' e { f(\"}\"); }\n"
    '  | "é" %prec N\n  | %empty ;\n%%\n}\n',
    "written.grammar": 'format hdpda-grammar version 1\nstart S\nS -> "é" V1\nV1 -> eps\n',
    "pattern.re": "(é|[a-c]\\d)*b{1,3}(?:x|)+\n",
    "grammar.jff": "<structure>\n<type>grammar</type>\n"
    "<production><left>S</left><right>éS</right></production>\n"
    "<production><left>S</left><right/></production>\n</structure>\n",
    "expression.jff": "<structure>\n<type>re</type>\n<expression>(é+b)*c+!</expression>\n</structure>\n",
    "range.jff": '<structure><type>fa</type>\n<state id="0" name="é"><initial/><final/></state>\n'
    "<transition><from>0</from><to>0</to><read>[a-c]</read></transition></structure>\n",
    "automaton.jflap": f"""<structure type="fsa">
        <structure type="state_set"><state>{_STATE}</state></structure><structure type="final_states"/>
        <structure type="start_state"><state>{_STATE}</state></structure><structure type="transition_set">
        <fsa_trans><input>a</input><from>{_STATE}</from><to>{_STATE}</to></fsa_trans>
        </structure></structure>""",
    "grammar.jflap": """<structure type="grammar"><structure type="start_var"><value>S</value></structure>
        <structure type="production_set"><production><lhs>S</lhs><rhs>é</rhs></production>
        </structure></structure>""",
}


@pytest.mark.parametrize("name", SAMPLES)
def test_the_way_of_saving_does_not_matter(name, tmp_path):
    expected = hdpda.parse(SAMPLES[name], format=name.partition(".")[2])
    assert expected.rules
    for way, save in SAVED_AS.items():
        for file in [name] if name.endswith(".re") else [name, "no_suffix.txt"]:
            (tmp_path / file).write_bytes(save(SAMPLES[name]))
            assert hdpda.load(tmp_path / file) == expected, (way, file)


def mutated(text, rng):
    parts = re.findall(r"\w+|.", text, re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(parts) + 1)
        piece = rng.choice([*PIECES, *"|!%@?+-:^.", "::=", "{9}", "S", "٣", "''"])
        inserted = rng.choice([[], [piece], parts[rng.randrange(len(parts) + 1) :][:6]])
        parts[start : start + rng.choice([0, 1, 1, 5])] = inserted
    return "".join(parts)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_broken_file_is_read_or_refused_with_its_line(name, capfd):
    format, refused = name.partition(".")[2], 0
    for seed in range(RUNS):
        rng = Random(seed)
        text = mutated(SAMPLES[name], rng)
        options = rng.choice([{}, {"labels": "intended", "parser": "bottom-up", "accept": "both"}])
        try:
            automaton = hdpda.parse(text, format=format, **options)
        except hdpda.InputError as error:
            assert (error.line or "several automata" in error.message) and len(error.message) < 400, (
                seed,
                text,
            )
            refused += 1
        else:
            assert len(hdpda.parse(hdpda.dumps(automaton)).rules) == len(automaton.rules), (seed, text)
    assert 0 < refused < RUNS and capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"HOA: v1\nStates: 1\n", "HOA"),
        (b"grammar Expr;\ne : 'x' ;", "ANTLR"),
        (b"Ops a:1\nAutomaton A\nTransitions\na(p) -> q", "Timbuk"),
        (b'{"format":"hdpda-certificate"}', "hdpda wrote"),
        (b"\x1f\x8b\x08\x00", "archive"),
        (b"%PDF-1.4\n", "PDF"),
        (b"<structure><type>mealy</type></structure>", "`mealy` is not read"),
    ],
)
def test_other_kinds_are_named(data, kind):
    with pytest.raises(hdpda.InputError, match=kind):
        read_automata(data, "file")


def test_a_suffix_that_misleads():
    with pytest.raises(hdpda.InputError, match=r"looks like \.mata, not \.pda"):
        hdpda.parse(SAMPLES["bits.mata"], format="pda")
    text = hdpda.dumps(hdpda.catalogue("B_2"))
    for format in ("dot", "cfg", "mata"):  # `-o` has written .pda text under these
        assert hdpda.parse(text, format=format) == hdpda.parse(text)


@pytest.mark.parametrize("format", ["pda", "ats", "jff"])
@pytest.mark.parametrize("suffix", ["dot", "cfg", "mata", "re", "txt"])
def test_the_released_formats_still_open_under_any_other_suffix(format, suffix, tmp_path):
    text = hdpda.dumps(hdpda.load("re:ab"), format=format)
    (path := tmp_path / f"file.{suffix}").write_text(text)
    assert hdpda.load(path) == hdpda.parse(text)
