"""Imports from automata-lib and AALpy, judged by those libraries."""

import importlib
import sys
from pathlib import Path
from random import Random

import pytest
from oracles.jflap import Jflap, Ours, losing_depth, random_jflap
from support import ROOT, words_up_to

import hdpda
from hdpda.automata.classes import is_deterministic
from hdpda.automata.runs.membership import accepts

WORDS = ["".join(word) for word in words_up_to("ab", 4)]


@pytest.fixture
def automata_lib(monkeypatch):
    """Its package is called `automata`, like a folder at our root."""
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if Path(entry).resolve() != ROOT])
    return pytest.importorskip("automata.pda.npda").NPDA, importlib.import_module("automata.pda.dpda").DPDA


class EitherMode(Jflap):
    def is_final(self, configuration):
        return not configuration[1] or configuration[0] in self.final


@pytest.mark.parametrize("mode", ["final_state", "empty_stack", "both"])
def test_an_npda_keeps_its_language_and_letter_game(automata_lib, mode):
    depths = []
    for seed in range(80):
        transitions, final = random_jflap(seed)
        transitions = [(p, read, pop[:1] or "Z", push, q) for p, read, pop, push, q in transitions]
        table = {}
        for p, read, pop, push, q in transitions:
            moves = table.setdefault(p, {}).setdefault(read, {}).setdefault(pop, set())
            moves.add((q, tuple(push) if seed % 2 and push else push))
        npda = automata_lib[0](
            states={0, 1, 2}, input_symbols={"a", "b"}, stack_symbols=set("ABZ"), transitions=table,
            initial_state=0, initial_stack_symbol="Z", final_states=final, acceptance_mode=mode,
        )  # fmt: skip
        ours = hdpda.from_automata_lib(npda)
        assert [accepts(ours, word) for word in WORDS] == list(map(npda.accepts_input, WORDS)), seed
        theirs = (EitherMode if mode == "both" else Jflap)(transitions, final, mode.replace("_", "-"))
        depths.append(losing_depth(theirs, 3, False))
        assert losing_depth(Ours(ours), 3, False) == depths[-1], seed
    assert 5 <= depths.count(None) <= 75


def test_a_dpda_stays_deterministic_and_accepts_by_either_by_default(automata_lib):
    dpda = automata_lib[1](
        states={"p", "f"}, input_symbols={"a", "b", "unused"}, stack_symbols={"low", "high"},
        transitions={"p": {"a": {"low": ("f", ("high", "low"))}, "b": {"low": ("p", "")}},
                     "f": {"b": {"high": ("p", "")}}},
        initial_state="p", initial_stack_symbol="low", final_states={"f"},
    )  # fmt: skip
    ours = hdpda.from_automata_lib(dpda)
    assert is_deterministic(ours)
    assert ours.letters == ("a", "b", "unused")
    assert [word for word in WORDS if accepts(ours, word)] == ["a", "b", "aba", "abb"]
    assert [word for word in WORDS if dpda.accepts_input(word)] == ["a", "b", "aba", "abb"]


def test_an_aalpy_vpa_keeps_its_language():
    vpa_class = pytest.importorskip("aalpy.automata").Vpa
    accepted = warned = 0
    for seed in range(30):
        rng = Random(seed)
        setup = {}
        for state in "pq":
            moves = {
                letter: [
                    (rng.choice("pq"), action, action and rng.choice("XY")) for _ in range(rng.choice(counts))
                ]
                for letter, action, counts in (
                    ("c", "push", [1, 1, 2]),
                    ("r", "pop", [1, 2]),
                    ("a", None, [0, 1]),
                )
            }
            setup[state] = (rng.random() < 0.7, moves)
        vpa = vpa_class.from_state_setup(setup, init_state_id="p")
        ours = hdpda.from_aalpy(vpa)
        assert is_deterministic(ours)
        assert hdpda.parse(hdpda.dumps(ours)).kinds is not None
        for word in words_up_to("cra", 4):
            assert accepts(ours, word) == vpa.accepts(word), (seed, word)
            accepted += vpa.accepts(word)
        warned += bool(ours.warnings)
    assert accepted > 100
    assert 0 < warned < 30


@pytest.mark.parametrize("importer", [hdpda.from_aalpy, hdpda.from_automata_lib])
def test_other_objects_are_refused(importer):
    with pytest.raises(hdpda.InputError, match="but got a str"):
        importer("B_2")
