"""The sweep for gaps between the least sizes."""

from dataclasses import replace

import pytest

import hdpda
from hdpda.benchmarks.catalogue.small_dfas import minimal_dfas, named_text, sampled_dfas
from hdpda.benchmarks.least_sizes import _least_sizes, least_sizes
from hdpda.report.experiments.bench import summary
from hdpda.runtime.progress import reports_to


@pytest.mark.parametrize(("states", "languages"), [(1, 2), (2, 24), (3, 1028)])
def test_each_language_comes_once_up_to_swapping_the_letters(states, languages):
    dfas = list(minimal_dfas(states))
    swapped = [replace(dfa, step=tuple(row[::-1] for row in dfa.step)).minimal() for dfa in dfas]
    assert len({*dfas, *swapped}) == languages
    assert all(other == dfa or other not in dfas for dfa, other in zip(dfas, swapped, strict=True))


def test_the_sizes_are_those_of_minimize():
    texts = [named_text(dfa)[1] for dfa in sampled_dfas(4, 2)]
    for subject in (
        *map(hdpda.parse, texts),
        hdpda.parse("initial p\nfinal q\np a -> p\np b -> p\np a -> r\nr b -> q"),
    ):
        sizes = least_sizes(subject, timeout=0)
        for name in ("pda", "hd", "dpda"):
            assert getattr(sizes, name) == hdpda.minimize(subject, automaton_class=name, timeout=0).upper


def test_a_shape_that_stays_open_gives_bounds():
    sizes = least_sizes(hdpda.catalogue("L_3"), first="dpda", effort=0, timeout=0)
    assert (sizes.verdict, sizes.dpda, sizes.dpda_from, sizes.dpda_to) == ("unknown", None, 1, 5)


def test_each_refuted_size_is_reported_before_its_class_is_settled():
    reports = []
    with reports_to(reports.append):
        _least_sizes(hdpda.catalogue("L_3"), ("hd",), 20_000)
    assert {answer.hd_from for answer in reports} >= {1, 4}
    assert reports[-1].hd == 5


def test_a_suite_counts_its_targets_by_their_sizes(tmp_path):
    (tmp_path / "suite.toml").write_text('command = "sizes"\ninputs = ["L_1", "a^n b^k : k <= n"]')
    rows = hdpda.bench(tmp_path / "suite.toml").rows
    assert [row.figures for row in rows] == ["dpda=2 hd=2 pda=2", "dpda=3 hd=3 pda=3"]
    assert any("dpda=3 hd=3 pda=3" in line and "k <= n" in line for line in summary(rows))
