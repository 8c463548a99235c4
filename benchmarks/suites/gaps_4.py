"""The suite `gaps` for every language whose minimal DFA has four states. It has tens of thousands of jobs."""

from hdpda.benchmarks.catalogue.small_dfas import minimal_dfas
from hdpda.benchmarks.harness.groups import Group
from hdpda.benchmarks.suites.gaps import of_dfas


def groups() -> list[Group]:
    return [of_dfas("dfa-4", minimal_dfas(4))]
