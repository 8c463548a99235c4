"""`build reduce` on public and on planted automata. The figures of a row are the sizes before and after."""

from functools import partial

from hdpda.benchmarks.harness.groups import Group, family, reference_folder


def groups() -> list[Group]:
    group = partial(Group, command="build reduce", expect="built", target=20)
    public = partial(group, folder=reference_folder() / "corpus" / "ats")
    return [
        public(name="tacas2017", inputs=("tacas2017",)),
        public(name="palindromes", inputs=("palindromes",)),
        public(name="ultimate", inputs=("ultimate",)),
        group(name="planted", inputs=(*family("planted", [400, 4_000]), *family("program", [2_000, 20_000]))),
    ]
