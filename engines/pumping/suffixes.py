"""Words to divide a language by: the endings that say something about a long prefix."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from hdpda.automata.blocks.language import BlockLanguage
from hdpda.automata.blocks.pumping import ITSELF, Run, Suffix, Target
from hdpda.encoder.blocks import all_of, run_names, total
from hdpda.encoder.pumping import WitnessTemplate
from hdpda.engines.pumping.shape import Shape, cheapest
from hdpda.solvers.sat import SolverGaveUp

_MOST = 3  # for one shape and one cut


def suffixes(language: BlockLanguage, letters: Sequence[str]) -> Iterator[tuple[int, int, Suffix]]:
    """Rank, cut and word: each ends words of this shape, and a prefix that no word of lower rank ends.

    The prefix, the runs before the cut, has two long runs. With fewer, the quotient would be regular.
    """
    lengths = run_names(len(letters))
    long = WitnessTemplate(len(letters), language).large_m
    with suppress(SolverGaveUp):
        shape = Shape(Target(language, ITSELF), letters)
        for cut in range(len(letters), 1, -1):
            prefix, rest = lengths[:cut], lengths[cut:]
            session = shape.session([*lengths, "cost"])
            two_long = f"(>= {total(f'(ite (> {name} {long}) 1 0)' for name in prefix)} 2)"
            session.run(f"(assert {all_of([_member(lengths), two_long, f'(= cost {total(rest)})'])})")
            for rank in range(_MOST):
                if (values := cheapest(session, [*rest, "cost"])) is None:
                    break
                yield (
                    rank,
                    cut,
                    tuple(Run(a, 0, values[name]) for a, name in zip(letters[cut:], rest, strict=True)),
                )
                session.run(f"(assert (not {_member([*prefix, *(str(values[name]) for name in rest)])}))")


def _member(lengths: Sequence[str]) -> str:
    return f"(member {' '.join(lengths)})"
