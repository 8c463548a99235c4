"""The package as a whole: its exports, its layers, and how it behaves in a script or a notebook."""

import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import EXAMPLES, ROOT

import hdpda

RELEASED = """Answer Automaton BenchResults CheckAnswer Controller FindAnswer GameAnswer Info InputError
InternalError LanguageAnswer MinimizeAnswer PaperResult Picture ProofAnswer Resolver ResolverAnswer
RotationAnswer RunAnswer SynthesisAnswer VerifyAnswer bench build catalogue check draw dumps empty equal find
find_resolver from_aalpy from_automata_lib game html_report info load load_all load_arena load_controller
load_resolver minimize paper parse parse_arena prove prove_rotation run save save_controller save_resolver
subset synthesize universal verify"""


def test_the_released_names_are_exported():
    assert set(RELEASED.split()) <= set(hdpda.__all__)
    assert all(getattr(hdpda, name).__name__ == name for name in hdpda.__all__)


def test_the_wheel_lists_every_package_and_the_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    layers = [path.parent for path in ROOT.glob("*/__init__.py")]
    found = {path.parent.relative_to(ROOT).parts for layer in layers for path in layer.rglob("*.py")}
    assert set(project["tool"]["setuptools"]["packages"]) == {
        "hdpda",
        *(".".join(("hdpda", *p)) for p in found),
    }
    assert project["project"]["version"] == hdpda.__version__
    assert f"version: {hdpda.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


@pytest.mark.parametrize("prelude", ["", "import os; del os.fork"], ids=["fork", "no-fork"])
def test_a_script_needs_no_main_guard_and_nothing_else_is_printed(tmp_path, prelude):
    script = tmp_path / "script.py"
    script.write_text(
        f"{prelude}\nimport hdpda\nprint(hdpda.check(hdpda.catalogue('B_2'), timeout=200).verdict)"
    )
    result = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("hd\n", "")


def test_limits_work_beside_other_threads():
    """As in a notebook's kernel."""
    with ThreadPoolExecutor() as pool:
        assert (
            pool.submit(hdpda.check, hdpda.catalogue("guesser"), engine="sat", timeout=0.5).result().verdict
            == "unknown"
        )


def test_an_answer_is_no_truth_value():
    with pytest.raises(TypeError, match="holds"):
        bool(hdpda.CheckAnswer())


def test_automata_and_answers_show_in_a_notebook():
    automaton = hdpda.load(EXAMPLES / "palindromes.pda")
    assert "drain" in automaton._repr_mimebundle_()["image/svg+xml"]
    assert "not-hd" in hdpda.check(automaton)._repr_mimebundle_()["text/html"]
