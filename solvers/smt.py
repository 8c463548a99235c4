"""Z3 behind SMT-LIB text, so that what is solved is exactly what a dump shows.

Budgets are in Z3's own steps. Unlike seconds, they give the same result on every run.
"""

import re
from collections.abc import Sequence

from hdpda.automata.errors import InternalError

_VALUE = re.compile(r"\(([^\s()]+)\s+(true|false|\d+|\(-\s+\d+\))\)")
_GOAL = re.compile(r"\(goals\s+\(goal(.*):precision precise :depth \d+\)\s*\)", re.DOTALL)
# Given no quantifier, qe2 would decide satisfiability, and answer `true` or `false`.
_ELIMINATE = "(apply (then simplify qe-light (when has-quantifiers qe2) simplify))"
_OUTCOMES = {"sat": True, "unsat": False, "unknown": None}


class Session:
    """A solver of its own, whose assertions only grow. A shared one would depend on earlier questions."""

    def __init__(self, commands: str = "", steps: int = 0) -> None:
        """`steps` limits each check; 0 is no limit."""
        import z3

        self._z3 = z3
        self._context = z3.Context()
        self._steps = steps
        self.limit(0)
        self.run(commands)

    def limit(self, steps: int) -> None:
        """For each later command; 0 is no limit."""
        self.run(f"(set-option :rlimit {steps})")

    def run(self, commands: str) -> str:
        """What Z3 prints. It would skip a faulty command and go on, so any fault is an error."""
        # Z3 sets this option for the whole process too, but a session keeps its own copy.
        callers_limit = self._z3.get_param("rlimit") if ":rlimit" in commands else None
        try:
            output: str = self._z3.Z3_eval_smtlib2_string(self._context.ref(), commands)
        except self._z3.Z3Exception as error:
            raise InternalError(f"Z3 refused a formula: {error}") from error
        finally:
            if callers_limit is not None:
                self._z3.set_param("rlimit", callers_limit)
        if "(error" in output or "unsupported" in output:
            raise InternalError(f"Z3 refused a formula: {output}")
        return output.strip()

    def check(self, formula: str, names: Sequence[str] = ()) -> tuple[bool | None, dict[str, int]]:
        """Whether the formula can hold as well (None: Z3 gave up), and if so, values for `names`."""
        self.run(f"(push 1)(assert {formula})")
        if self._steps:
            self.limit(self._steps)
        outcome = _OUTCOMES[self.run("(check-sat)")]
        if self._steps:
            self.limit(0)
        values = self.run(f"(get-value ({' '.join(names)}))") if outcome and names else ""
        self.run("(pop 1)")
        return outcome, {name: _number(text) for name, text in _VALUE.findall(values)}


def satisfiable(script: str) -> bool | None:
    """The answer to a script with one `check-sat`. None means that Z3 gave up, and nothing follows."""
    return _OUTCOMES[Session().run(script)]


def without_quantifiers(declarations: str, formula: str, steps: int) -> str | None:
    """An equivalent formula of linear arithmetic, if Z3 finds one within the budget."""
    session = Session(f"{declarations}(assert {formula})")
    session.limit(steps)
    try:
        goal = _GOAL.fullmatch(session.run(_ELIMINATE))
    except InternalError:  # a tactic has no other way to give up
        return None
    return f"(and true {goal[1]})" if goal and not re.search(r"\((exists|forall) ", goal[1]) else None


def _number(text: str) -> int:
    return int(text == "true") if text.isalpha() else int(re.sub(r"[()\s]", "", text))
