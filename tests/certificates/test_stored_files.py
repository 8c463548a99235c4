"""Files that released versions wrote still open. Never regenerate `stored/`: it stands for users' disks."""

import json
import shutil

import pytest
from support import ROOT

import hdpda
from hdpda.certificates.kinds import KINDS

STORED = ROOT / "tests" / "stored"
EVIDENCE = sorted(STORED.glob("*.json"))


@pytest.mark.parametrize("path", EVIDENCE, ids=lambda path: path.stem)
def test_certificates_and_resolvers_verify(path):
    automaton, language = path.with_suffix(".pda"), path.with_suffix(".language")
    subject = hdpda.load(automaton) if automaton.exists() else language.read_text().strip()
    assert hdpda.verify(subject, path, timeout=0).verdict == "valid"


def test_every_kind_of_certificate_is_stored():
    assert {json.loads(path.read_text()).get("kind") for path in EVIDENCE} >= set(KINDS)


def test_a_controller_plays():
    session = hdpda.load_controller(STORED / "synthesis.controller").start()
    assert session.answer(session.expected[0])


def test_a_checkpoint_resumes(tmp_path):
    checkpoint = shutil.copy(STORED / "minimize.checkpoint", tmp_path)
    answer = hdpda.minimize(hdpda.load(STORED / "minimize.pda"), rotation_cut=False, checkpoint=checkpoint)
    assert (answer.verdict, answer.upper) == ("optimal", 3)


def test_benchmark_results_resume(tmp_path, monkeypatch):
    for name in ("resolver.pda", "results.csv"):
        shutil.copy(STORED / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    assert [row.verdict for row in hdpda.bench("resolver.pda", output="results.csv").rows] == ["hd"]
    assert (tmp_path / "results.csv").read_bytes() == (STORED / "results.csv").read_bytes()
