"""The examples in the manual and in the docstrings run."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT

import hdpda

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
OPTIONS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
SECONDS = re.compile(r'\d+(\.\d+)? s\b|"seconds": [\d.]+')


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def anchors_in(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def commands_in(block):
    """Each command, with its continuation lines or here-document, and the output under it."""
    for chunk in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        yield re.fullmatch(r"([^\n]*<< ?'?EOF.*?\nEOF\n|.*?(?<!\\)\n)(.*)", chunk, re.DOTALL).groups()


def run_doctest(text, name, namespace):
    test = doctest.DocTestParser().get_doctest(text, namespace, name, name, 0)
    assert not doctest.DocTestRunner(optionflags=OPTIONS).run(test, clear_globs=False).failed
    namespace.update(test.globs)
    return len(test.examples)


@pytest.mark.skipif(shutil.which("bash") is None, reason="the examples are written for bash")
@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=name_of)
def test_page(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    namespace = {}
    for kind, block in BLOCK.findall(page.read_text("utf-8")):
        if kind == "pycon":
            run_doctest(block, page.name, namespace)
            continue
        for command, expected in commands_in(block):
            result = subprocess.run(["bash", "-c", command], capture_output=True, encoding="utf-8")
            want, got = (SECONDS.sub("T", text) for text in (expected, result.stdout))
            assert result.returncode != 70, result.stderr
            assert doctest.OutputChecker().check_output(want, got, OPTIONS), (
                command + result.stdout + result.stderr
            )


@pytest.mark.parametrize("name", hdpda.__all__)
def test_public_docstring(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert run_doctest(getattr(hdpda, name).__doc__, name, {}) > 0


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)[^)]*\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#([^)]+)\)", page.read_text("utf-8")):
        assert anchor in anchors_in(page.parent / target if target else page)
