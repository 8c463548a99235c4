"""Sections 6.2 and 6.3: deciding whether a VPA is HD, and good-enough synthesis."""

from collections.abc import Iterator

from hdpda.benchmarks.paper.instances import vpas
from hdpda.benchmarks.paper.results import Finding, Statement
from hdpda.benchmarks.paper.steps import (
    agree,
    build,
    check,
    expect,
    for_sample,
    resolved,
    subset,
    synthesize,
)

_COMPLEXITY = "the complexity class, which no instance can show"


def _token_games(each: int) -> str:
    """The one-token game's winner against the definition: a proved resolver, or words that defeat all."""
    for vpa in vpas("hd", each):
        resolved(vpa)
    for vpa in vpas("not-hd", each):
        expect(check(vpa, engine="sat", depth=check(vpa).depth), "not-hd", f"{vpa.name}, by SAT")
    return f"the one-token game is right for {each} VPAs that are HD and {each} that are not"


def _inclusions() -> Iterator[bool]:
    for one, bigger in zip(vpas("not-hd", 10), vpas("hd", 10), strict=True):
        for smaller in (one, build("intersect", one, bigger)):
            reduced = build("inclusion-to-hd", smaller, bigger, assume_hd=True)
            yield agree(subset(smaller, bigger), check(reduced), f"inclusion in {bigger.name}")


def _deciding() -> Finding:
    shown = f"{_token_games(20)}; the reduction keeps the answer"
    return for_sample(_inclusions(), "inclusions", shown)


def _synthesis() -> Finding:
    sample = (*vpas("hd", 15), *vpas("not-hd", 15))
    outcomes = (agree(check(vpa), synthesize(build("hd-to-synthesis", vpa)), f"{vpa.name}") for vpa in sample)
    return for_sample(outcomes, "VPAs", "the reductions keep the answer")


STATEMENTS = (
    Statement(
        "Theorem 6.6",
        "whether a VPA is HD is ExpTime-complete",
        "check, resolver, build inclusion-to-hd",
        _deciding,
        gap=_COMPLEXITY,
    ),
    Statement(
        "Corollary 6.8",
        "good-enough synthesis for HD-VPAs and DVPAs is ExpTime-complete",
        "build hd-to-synthesis, synthesize",
        _synthesis,
        gap=_COMPLEXITY,
    ),
)
