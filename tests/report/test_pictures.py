import re
import shutil
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from support import EXAMPLES, cli, words_up_to

import hdpda
from hdpda.automata.model import BOTTOM
from hdpda.automata.runs.membership import accepts
from hdpda.automata.strategies.resolvers import serves
from hdpda.benchmarks.random_automata import random_vpa
from hdpda.report.pages.notebook import mime_bundle
from hdpda.report.pages.page import html_report
from hdpda.report.pages.sample_run import sample_run
from hdpda.report.pages.word_tree import losses
from hdpda.report.pictures import graphviz
from hdpda.report.pictures.sketch import Mark, sketch_of

needs_graphviz = pytest.mark.skipif(not graphviz.available(), reason="needs Graphviz")

NAMES = ['a"b', "<script>x</script>", "$x_1$", "#%~^{", "\\N\\", "&lt;", "]]>--é"]
AWKWARD = hdpda.parse(
    "initial {0}\nfinal {3}\n{0} {4} -> {1} push {5}\n{0} {4} -> {2} push {5}\n"
    "{1} {1} -> {3}\n{2} {6} [{5}] -> {3} pop\n{3} {3} -> {4}\n{4} {2} -> {5}\n{5} {2} -> {6}".format(*NAMES)
)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= dict(attributes).keys()

    def handle_data(self, data):
        self.text += data


def labels(automaton, choice=None):
    sketch = sketch_of(automaton, choice, [], 25)
    names = automaton.states
    return {(names[edge.source], names[edge.target]): dict(edge.lines) for edge in sketch.edges}


def test_parallel_rules_merge_and_only_real_choices_are_marked():
    automaton = hdpda.parse(
        """initial p
        p a -> p
        p b -> p
        p b -> p
        p c -> q push X
        q a [X] -> p pop
        q a [_] -> p      // these two compete only in a mode that no run reaches
        q a [_] -> q
        q b -> p
        q b [X] -> q"""
    )
    assert labels(automaton) == {
        ("p", "p"): {"a, b": Mark.PLAIN},
        ("p", "q"): {"c / push X": Mark.PLAIN},
        ("q", "p"): {"b": Mark.CHOICE, "a [X] / pop": Mark.PLAIN, "a [⊥]": Mark.PLAIN},
        ("q", "q"): {"b [X]": Mark.CHOICE, "a [⊥]": Mark.PLAIN},
    }


def test_a_large_automaton_is_drawn_around_its_failing_choice():
    automaton = hdpda.catalogue("forked_300")
    choice = hdpda.check(automaton).choice
    sketch = sketch_of(automaton, choice, [], 8)
    assert len(sketch.nodes) == 8 and sketch.caption.startswith("8 of")
    assert [node.label for node in sketch.nodes if node.failing] == [choice.state]
    failing = {automaton.states[edge.target] for edge in sketch.edges if edge.mark is Mark.FAILING}
    assert failing == {option.state for option in choice.options}
    assert len(sketch_of(automaton, choice, [], 0).nodes) == len(automaton.states)


@needs_graphviz
def test_names_stay_text_in_svg():
    texts = {text.strip() for text in ElementTree.fromstring(hdpda.draw(AWKWARD).svg()).itertext()}
    assert set(NAMES) <= texts


@needs_graphviz
@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs LaTeX")
def test_tikz_compiles_and_names_stay_text(tmp_path):
    if subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).returncode:
        pytest.skip("needs TikZ")
    hdpda.draw(AWKWARD).save(tmp_path / "picture.tex")
    body = r"\scalebox{.4}{\input{picture}}"
    paper = rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "paper.tex").write_text(paper)
    subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path, check=True, capture_output=True)
    text = subprocess.check_output(["pdftotext", "-raw", "paper.pdf", "-"], cwd=tmp_path, text=True)
    assert all(name in text.replace(" ", "") for name in NAMES[:6])


@needs_graphviz
def test_the_command(tmp_path):
    result = cli("draw", EXAMPLES / "palindromes.pda", "--check")
    assert result.returncode == 0 and re.search(r's0 \[label=<fill>.*style="filled"', result.stdout)
    assert cli("draw", "-", "-o", tmp_path / "a.PNG", stdin="initial").returncode == 0
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")


def test_bad_requests_are_refused(tmp_path):
    with pytest.raises(hdpda.InputError, match="no picture format"):
        hdpda.draw(AWKWARD).save(tmp_path / "a.bmp")
    with pytest.raises(hdpda.InputError, match="no state is called"):
        hdpda.draw(AWKWARD, around="x")


def test_the_page_is_self_contained_and_names_stay_text():
    page = Page(html_report(AWKWARD, hdpda.check(AWKWARD)))
    assert "script" not in page.tags and not {"src", "href", "xlink:href"} & page.attributes
    assert all(name in page.text for name in NAMES)
    assert "lost by" in page.text and ("svg" in page.tags) == graphviz.available()


def takes_rule(automaton, word, position, rule):
    """By trying every run of an automaton without ε-moves."""
    configurations = {(state, (BOTTOM,)) for state in automaton.initial}
    for index, letter in enumerate(word):
        configurations = {
            (move.target, stack[:-1] + move.write)
            for state, stack in configurations
            for move in automaton.moves(state, stack[-1]).get(automaton.letter_index[letter], ())
            if index != position or move.rule == rule
        }
    return any(state in automaton.final for state, _ in configurations)


def test_the_tree_blames_exactly_the_moves_that_lose_and_the_sample_run_is_the_resolvers():
    refuted = played = 0
    for seed in range(150):
        automaton = random_vpa(seed, states=4, rules=16)
        answer = hdpda.check(automaton, timeout=0)
        if answer.holds and not answer.deterministic:
            resolver = hdpda.find_resolver(automaton, timeout=0).resolver
            if run := sample_run(resolver):
                played += 1
                assert run.accepting and serves(resolver, run.word)
                assert tuple(step.letter for step in run.steps) == run.word
            else:
                assert not any(accepts(automaton, word) for word in words_up_to(automaton.letters, 2))
        elif (choice := answer.choice) and choice.state is not None:
            refuted += 1
            stem = (*choice.prefix, choice.letter)
            for word, losers in losses(answer, automaton).items():
                assert accepts(automaton, word)
                for option in choice.options if word[: len(stem)] == stem else ():
                    kept = takes_rule(automaton, word, len(choice.prefix), option.rule)
                    assert (option in losers) == (not kept or word == stem + option.loses)
    assert refuted > 10 and played > 10


def test_the_page_of_an_hd_automaton_shows_a_choice_made_over_a_stack():
    automaton = hdpda.load(EXAMPLES / "height-parity.pda")
    page = Page(html_report(automaton, hdpda.check(automaton)))
    assert "and not fill a -> " in page.text and "⊥XX" in page.text


@needs_graphviz
def test_notebooks_get_pictures():
    assert mime_bundle(AWKWARD)["image/svg+xml"].startswith("<svg")
    page = Page(mime_bundle(hdpda.check(AWKWARD))["text/html"])
    assert "not-hd" in page.text and NAMES[1] in page.text and "script" not in page.tags


def test_without_graphviz_the_rules_stand_in(monkeypatch):
    monkeypatch.setattr(graphviz, "available", lambda: False)
    for html in (mime_bundle(AWKWARD)["text/html"], html_report(AWKWARD, hdpda.check(AWKWARD))):
        page = Page(html)
        assert (
            "svg" not in page.tags and f"{NAMES[1]} {NAMES[1]} -> " in page.text and "[pictures]" in page.text
        )
    assert hdpda.draw(AWKWARD).dot().startswith("digraph")
    with pytest.raises(hdpda.InputError, match="pip install"):
        hdpda.draw(AWKWARD).svg()
