"""The sizes of the smallest automata."""

from functools import partial

from hdpda.benchmarks.harness.groups import Group, engines_of, family


def groups() -> list[Group]:
    search = partial(Group, command="minimize", timeout=600, max_memory=4)
    return [
        search(name="small", inputs=("L_3",), expect="optimal upper=5", target=3),
        search(name="small", inputs=("C_1",), expect="optimal upper=5", target=10),
        *(
            search(
                name="no-automaton",
                inputs=("L_4",),
                command=f"minimize --states {states} --symbols {symbols}",
                engines=engines_of({"tuned": "", "plain": "--encoding plain"}),
                expect="none",
            )
            for states, symbols in ((2, 3), (4, 1), (3, 2), (2, 4), (5, 1))
        ),
        *(
            search(
                name="speed",  # for `--against`
                inputs=("L_4", "L_5"),
                command=f"minimize --states {states} --symbols {symbols}",
                expect="none",
                timeout=150,
            )
            for states, symbols in ((3, 3), (4, 2), (2, 4))
        ),
        search(name="general", inputs=("a^n b^n #",), expect="optimal upper=4", target=20),
        search(name="settle", inputs=("L_4",), command="minimize --jobs 2", expect="optimal", target=30),
        search(name="open", inputs=("L_5", "C_2"), command="minimize --jobs 2"),
        Group(
            name="rotation",
            inputs=family("L", range(2, 11)),
            command="prove rotation",
            expect="proved",
            target=30,
            max_memory=2,
        ),
    ]
