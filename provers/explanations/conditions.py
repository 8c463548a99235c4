"""Linear conditions on a stack's counts, in words."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from hdpda.automata.duels.gauges import Caption

if TYPE_CHECKING:
    from hdpda.certificates.duels.counters import Condition, Region


def region_text(region: "Region", legend: Sequence[Caption]) -> str:
    return " or ".join(" and ".join(_text(condition, legend) for condition in cube) for cube in region)


def _text(condition: "Condition", legend: Sequence[Caption]) -> str:
    """The counters leave the top out, and a reader does not."""
    terms = [(weight, caption) for weight, caption in zip(condition.weights, legend, strict=True) if weight]
    bound = condition.bound + sum(weight * caption.counts_the_top for weight, caption in terms)
    left, right = (
        [_times(sign * w, caption.text) for w, caption in terms if sign * w > 0] for sign in (1, -1)
    )
    if condition.modulus:
        total = " - ".join([" + ".join(left) or "0", *right])
        return (
            f"{f'({total})' if len(terms) > 1 else total} % {condition.modulus} = {bound % condition.modulus}"
        )
    if len(terms) == 1 and abs(terms[0][0]) == 1:
        return f"{terms[0][1].text} is at {'least' if left else 'most'} {bound if left else -bound}"
    relation, bound = (">", 0) if bound == 1 else (">=", bound)
    left, right = left + [str(-bound)] * (bound < 0), right + [str(bound)] * (bound > 0)
    return f"{' + '.join(left) or 0} {relation} {' + '.join(right) or 0}"


def _times(factor: int, text: str) -> str:
    return text if factor == 1 else f"{factor} * {text}"
