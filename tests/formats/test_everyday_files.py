"""Files as people save them, files that are broken at random, and names that try to break a format."""

import re
import unicodedata
from dataclasses import replace
from random import Random

import pytest
from support import words_up_to

import hdpda
from hdpda.automata.model import Kind
from hdpda.automata.runs.membership import accepts
from hdpda.formats.automata.ats.names import UNWRITABLE
from hdpda.formats.automata.files import read_automata
from hdpda.formats.tokens import as_it_looks

SAMPLE = hdpda.parse(
    """calls (
       returns )
       internals é x
       initial début
       final fin
       début ( -> début push début
       début ) [début] -> fin pop
       fin é -> fin"""
)


def meaning(automaton):
    """Everything but the order of the name tables."""
    states, symbols = automaton.states, automaton.symbols
    letters = dict(enumerate(automaton.letters))
    tops = dict(enumerate(symbols))
    rules = {
        (states[p], letters.get(a, a), tops.get(top, top), states[q], pop, tuple(symbols[x] for x in push))
        for p, a, top, q, pop, push in automaton.rules
    }
    marks = [{states[state] for state in chosen} for chosen in (automaton.initial, automaton.final)]
    kinds = automaton.kinds and dict(zip(automaton.letters, automaton.kinds, strict=True))
    return set(states), set(automaton.letters), set(symbols), kinds, marks, rules


SAVED_AS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: f"\n\n{text}\n\n".encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
    "zero-width spaces": lambda text: text.replace("fin\n", "fin\u200b\n").encode(),
}


@pytest.mark.parametrize("format", ["pda", "ats", "jff"])
@pytest.mark.parametrize("way", SAVED_AS)
def test_the_way_of_saving_does_not_matter(format, way, tmp_path):
    text = hdpda.dumps(SAMPLE, format=format)
    for name in (f"a.{format.upper()}", "no_suffix"):
        (tmp_path / name).write_bytes(SAVED_AS[way](text))
        automaton = hdpda.load(tmp_path / name)
        assert meaning(automaton) == meaning(hdpda.parse(text))
        assert len(automaton.warnings) == (way == "latin-1")


@pytest.mark.parametrize("format", ["pda", "ats"])
def test_keywords_in_capitals(format):
    text = hdpda.dumps(SAMPLE, format=format)
    shouted = re.sub(r"(?m)^\s*(?!fin )[A-Za-z]+ |push|pop", lambda match: match[0].upper(), text)
    assert shouted != text
    assert hdpda.parse(shouted.replace("->", "→")) == hdpda.parse(text)


def test_the_encoding_that_xml_declares():
    text = hdpda.dumps(hdpda.parse("initial α\nfinal α\nα β -> α"), format="jff")
    (automaton,) = read_automata(text.replace("UTF-8", "ISO-8859-7").encode("iso-8859-7"), None)
    assert (automaton.states, automaton.letters, automaton.warnings) == (("α",), ("β",), ())


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("initial p\np é -> p\n".encode("latin-1") + "p ε -> p".encode(), "not UTF-8, but others are"),
        (b"\xef\xbb\xbfinitial p\n\xe9", "starts as UTF-8"),
        ("initial p\np a → p".encode("latin-1", "replace"), r"`\?` is not the arrow"),
        (b"\x89XYZ\r\n\x00\x00", "binary"),
    ],
)
def test_what_is_ambiguous_is_named(data, cause):
    with pytest.raises(hdpda.InputError, match=cause) as caught:
        read_automata(data, None)
    assert caught.value.line == 2


PIECES = [
    *"\"\\[](){}<>&/*=,;_'$# \t\n\r\0\x1a\x85ελZé→",
    "\u0301",
    "\u0338",
    "\u200b",
    "\u2028",
    "😀",
    "\ud800",
]
PIECES += ["->", "//", "/*", "eps", "pop", "push", "initial", "a", "n", "u0041", "&amp;", "]]>", "a<", ">a"]


def mutated(text, rng):
    parts = re.findall(r"\w+|.", text, re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(parts) + 1)
        inserted = rng.choice([[], [rng.choice(PIECES)], parts[rng.randrange(len(parts) + 1) :][:6]])
        parts[start : start + rng.choice([0, 1, 1, 5])] = inserted
    return "".join(parts).encode(rng.choice(["utf-8"] * 4 + ["utf-16", "latin-1"]), "replace")


@pytest.mark.parametrize("format", ["pda", "ats", "jff"])
def test_a_broken_file_is_read_or_refused_with_its_line(format, runs=800):
    text, read = hdpda.dumps(SAMPLE, format=format), 0
    for seed in range(runs):
        try:
            automata = read_automata(mutated(text, Random(seed)), "file", format)
        except hdpda.InputError as error:
            assert error.file == "file" and error.line, seed
        else:
            assert meaning(hdpda.parse(hdpda.dumps(automata[0]))) == meaning(automata[0]), seed
            read += 1
    assert runs / 100 < read < runs * 0.9


def awkward_names(rng, count, pieces=PIECES, lengths=(0, 1, 1, 2, 3)):
    names = {}
    while len(names) < count:
        names["".join(rng.choices(pieces, k=rng.choice(lengths)))] = None
    return tuple(names)


def test_awkward_names_survive_pda_and_ats(runs=300):
    for seed in range(runs):
        rng = Random(seed)
        states = awkward_names(rng, 3)
        letters = awkward_names(rng, 6, PIECES if seed % 2 else "a<>")
        kinds = (*SAMPLE.kinds, *rng.choices(list(Kind), k=2))
        automaton = replace(SAMPLE, states=states, symbols=states[:1], letters=letters, kinds=kinds)
        plain = all(as_it_looks(name) == name and not UNWRITABLE.search(name) for name in (*states, *letters))
        for format in ("pda", "ats") if plain else ("pda",):  # Ultimate has no escapes for the rest
            (back,) = read_automata(hdpda.dumps(automaton, format=format).encode(), None, format)
            assert meaning(back) == meaning(automaton), (seed, format)


def test_awkward_names_survive_jff(runs=200):
    characters = [piece for piece in PIECES if len(piece) == 1 and piece not in "\0\x1a\ud800"]
    for seed in range(runs):
        rng = Random(seed)
        letters = awkward_names(rng, 3, characters, [1]) + awkward_names(rng, 1, PIECES, [2])
        states, symbols = awkward_names(rng, 2, characters), awkward_names(rng, 1)
        automaton = replace(SAMPLE, states=states, symbols=symbols, letters=letters)
        (back,) = read_automata(hdpda.dumps(automaton, format="jff").encode(), None, "jff")
        assert (back.states, set(back.letters)) == (states, set(letters)), seed
        assert all(accepts(back, word) == accepts(automaton, word) for word in words_up_to(letters, 2)), seed
