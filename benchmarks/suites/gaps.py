"""The least sizes of small targets as DPDA, HD-PDA and PDA. The figures of a row are those sizes."""

from collections.abc import Iterable
from functools import partial
from importlib import import_module
from pathlib import Path

from hdpda.automata.languages.dfa import Dfa
from hdpda.benchmarks.catalogue.small_dfas import minimal_dfas, named_text, sampled_dfas
from hdpda.benchmarks.harness.groups import Group

for _module in ("cdclkit_native", "hdpda.solvers.binary_drat", "pysat.solvers"):
    import_module(_module)  # once here, and not in each of thousands of forked jobs

_group = partial(Group, command="sizes", timeout=120)

_NATURAL = Path(__file__).parent / "natural" / "hd"
_SAMPLES = {4: 300, 5: 200, 6: 100, 7: 50}  # by the number of states
_BLOCK_LANGUAGES = (
    "a^n b^n",
    "a^n b^n #",
    "a^n # b^n",
    "a^n b^k : k <= n",
    "a^n b^k : k >= n",
    "a^n b^k : k != n",
    "a^n b^2n",
    "a^2n b^n",
    "a^n b^k : k <= 2*n",
    "a^n b^k : 2*k <= n",
    "a^n b^k : k <= n and n % 2 = 0",
    "a^n b^k : k <= n or n % 2 = 0",
    "a^n b^k a^j : k + j <= n",
    "a^n b^k a^j : j <= n",
    "a^n b^k a^j : j <= n + k",
)


def groups() -> list[Group]:
    return [
        *(of_dfas(f"dfa-{states}", minimal_dfas(states)) for states in range(1, 4)),
        *(of_dfas(f"sample-{states}", sampled_dfas(states, count)) for states, count in _SAMPLES.items()),
        _group(name="blocks", inputs=_BLOCK_LANGUAGES),
        _group(name="natural", inputs=("*.pda",), folder=_NATURAL, command="sizes --first hd", timeout=10),
    ]


def of_dfas(name: str, dfas: Iterable[Dfa]) -> Group:
    texts = dict(map(named_text, dfas))
    return _group(name=name, inputs=tuple(texts), texts=texts)
