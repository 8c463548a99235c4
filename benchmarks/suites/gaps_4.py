"""HD-PDA against DPDA on all 28,100 minimal DFAs of four states. `--command sizes` adds the PDAs."""

from hdpda.benchmarks.catalogue.small_dfas import minimal_dfas
from hdpda.benchmarks.harness.groups import Group
from hdpda.benchmarks.suites.gaps import of_dfas


def groups() -> list[Group]:
    return [of_dfas("dfa-4", minimal_dfas(4)).asking("sizes --first hd", ())]
