"""The answer of `info`, as text."""

from collections.abc import Iterator

from hdpda.formats.tokens import token_of
from hdpda.questions.info import Info
from hdpda.report.console import table

_CLASSES = {
    "finite": "finite automaton",
    "vpa": "visibly pushdown automaton (VPA)",
    "pda": "pushdown automaton (PDA)",
}


def info_lines(facts: Info) -> Iterator[str]:
    if facts.automaton_class is None:
        return
    kinds = f" (calls {facts.calls}, returns {facts.returns})" if facts.automaton_class == "vpa" else ""
    rows = [
        ["class", _CLASSES[facts.automaton_class]],
        ["size", f"{facts.size} (states {facts.states}, stack symbols {facts.symbols})"],
        ["letters", f"{facts.letters}{kinds}"],
        ["rules", f"{facts.rules} (ε-rules {facts.epsilon_rules})"],
        ["initial states", str(facts.initial)],
        ["final states", str(facts.final)],
        ["deterministic", _determinism(facts)],
    ]
    rows += [
        ["", f"line {rule.line}: {rule.rule}" if rule.line else rule.rule] for rule in facts.conflict or ()
    ]
    yield from table(rows)


def _determinism(facts: Info) -> str:
    if facts.conflict is None:
        return "yes" if facts.deterministic else "no: it has several initial states"
    top = (
        "on the empty stack" if facts.conflict_top is None else f"with {token_of(facts.conflict_top)} on top"
    )
    return f"no: these two rules compete {top}"
