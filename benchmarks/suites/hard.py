"""Families that defeat plain methods, at sizes where pair-by-pair frames need several seconds."""

from hdpda.benchmarks.harness.groups import Engine, Group

_INPUTS = ("planted_1500", "tangled_400", "buried_400", "twinned_60", "program_40000", "Cv_6")


def groups() -> list[Group]:
    engines = (Engine("exact", target=2), Engine("textbook"))
    return [
        Group(
            name=name.partition("_")[0],
            inputs=(name,),
            engines=engines,
            expect="hd",
            timeout=25,
            max_memory=4,
        )
        for name in _INPUTS
    ]
