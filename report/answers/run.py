"""The answers of `run` and `resolver`, as text."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hdpda.formats.tokens import token_of
from hdpda.questions.run_steps import NO_RULE, NO_START, UNKNOWN_LETTER, Rejection, RunStep
from hdpda.report.console import table, word_text

if TYPE_CHECKING:  # `run` should not pay for importing the engines
    from hdpda.questions.resolver import ResolverAnswer
    from hdpda.questions.run import RunAnswer

_MAX_STEPS = 200
_STACK_SHOWN = 12
_MAX_WORDS = 12


def run_lines(answer: "RunAnswer") -> Iterator[str]:
    if answer.run:
        yield from _table(answer.run)
    if answer.rejection is not None:
        yield from rejection_lines(answer.rejection, answer.read or 0, "The automaton")


def rejection_lines(rejection: Rejection, read: int, who: str) -> Iterator[str]:
    if rejection.reason == NO_START:
        yield f"{who} has no initial state."
        return
    letter = None if rejection.letter is None else token_of(rejection.letter)
    letters = f"{read:,} letter{'s' * (read != 1)}"
    if letter is None:
        yield f"{who} reads the whole word, but no run ends in a final state."
    elif rejection.reason == UNKNOWN_LETTER:
        yield f"{who} reads {letters}, and has no letter {letter}."
    else:
        yield f"{who} reads {letters}, but no run reads the next, {letter}."
    if rejection.run is not None:
        yield from _table(rejection.run)
        last = rejection.run[-1]
        top = f"{token_of(last.stack[-1])} on top" if last.stack else "the empty stack"
        if rejection.reason == NO_RULE:
            yield f"In state {token_of(last.state)} with {top}, there is no rule for {letter}."
        elif letter is None:
            yield f"The word ends in state {token_of(last.state)}, which is not final."


def _table(steps: tuple[RunStep, ...]) -> list[str]:
    half = _MAX_STEPS // 2
    rows = [_row(step) for step in (steps if len(steps) <= _MAX_STEPS else steps[:half] + steps[-half:])]
    if len(steps) > _MAX_STEPS:
        rows.insert(half, ["…", "", "", f"{len(steps) - _MAX_STEPS:,} more moves, which --json lists", ""])
    return table([["read", "state", "stack", "by", ""], *rows])


def _row(step: RunStep) -> list[str]:
    shown = [token_of(symbol) for symbol in step.stack[-_STACK_SHOWN:]]
    stack = " ".join([f"({step.height - len(shown)} more)"] * (step.height > len(shown)) + shown) or "_"
    letter = "" if step.rule is None else "ε" if step.letter is None else token_of(step.letter)
    choice = f"chosen from {step.choices}" if step.choices > 1 else ""
    return [letter, token_of(step.state), stack, step.rule or "start", choice]


def resolver_lines(answer: "ResolverAnswer") -> Iterator[str]:
    memory = f"{answer.states} memory state{'s' * (answer.states != 1)}"
    if answer.resolver is not None and answer.resolver.proof is not None:
        from hdpda.report.answers.check import condition_lines

        yield "A resolver that looks at the whole stack serves every accepted word."
        yield from condition_lines(answer.resolver_conditions)
    elif answer.resolver is not None:
        kind = f"A resolver with {memory}" if answer.states else "A visibly pushdown resolver"
        served = (
            "every accepted word"
            if answer.holds
            else f"all words up to depth {answer.depth}; that is no proof"
        )
        yield f"{kind} ({len(answer.resolver.decisions)} decisions) serves {served}."
    elif answer.holds is False and answer.states:
        yield f"No resolver with {memory} serves all words up to depth {answer.depth}."
    elif answer.holds is False:
        yield "The automaton is not HD." + " No resolver serves these words together:" * bool(answer.words)
        yield from (f"  {word_text(word)}" for word in (answer.words or ())[:_MAX_WORDS])
        if len(answer.words or ()) > _MAX_WORDS:
            yield "  … and more, which --json lists"
