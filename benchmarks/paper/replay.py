"""Run the replays, each in a process of its own, and say what each statement has come to."""

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import closing
from functools import partial

from hdpda.automata.errors import InputError
from hdpda.benchmarks.paper import sizes
from hdpda.benchmarks.paper.results import (
    CRASH,
    FAILED,
    NOT_MECHANISED,
    PARTIAL,
    VERDICTS,
    Finding,
    PaperResult,
    Statement,
)
from hdpda.benchmarks.paper.sections import closure, decisions, expressiveness, games, resolvers, succinctness
from hdpda.benchmarks.paper.steps import Refuted, Undecided
from hdpda.formats.tokens import shorten
from hdpda.runtime.answer import UNKNOWN
from hdpda.runtime.limits import LimitReached, Limits
from hdpda.runtime.pool import Outcome
from hdpda.runtime.pools import open_pool
from hdpda.runtime.progress import reports_to

TIMEOUT = 120.0
STATEMENTS = tuple(
    statement
    for module in (expressiveness, succinctness, decisions, closure, games, resolvers, sizes)
    for statement in module.STATEMENTS
)


def paper(
    *,
    only: Iterable[str] = (),
    jobs: int = 1,
    progress: Callable[[PaperResult], None] | None = None,
    timeout: float | None = TIMEOUT,
    max_memory: float | None = None,
) -> tuple[PaperResult, ...]:
    """Replay the paper's results, in its order, and pass each to `progress` as it is known.

    `only` names results (`4.2`), sections (`4`) or the tables (`sizes`); what they rest on comes along.
    The limits are for each result, which is `unknown` if it reaches one.

    >>> import hdpda
    >>> [(result.title, result.verdict) for result in hdpda.paper(only=["4.3", "4.7"])]
    [('Lemma 4.3', 'proved'), ('Lemma 4.7', 'not-mechanised')]
    """
    results = []
    with closing(_replayed(chosen(only), jobs, Limits(timeout, max_memory))) as replayed:
        for result in replayed:
            results.append(result)
            if progress is not None:
                progress(result)
    return tuple(results)


def chosen(only: Iterable[str]) -> list[Statement]:
    by_key = {statement.key: statement for statement in STATEMENTS}
    names = [name for text in ([only] if isinstance(only, str) else only) for name in text.split(",")]
    keys = [key for name in names for key in _keys_named(name)] if names else list(by_key)
    for key in keys:
        keys += [part for part in by_key[key].parts if part not in keys]
    return [statement for statement in STATEMENTS if statement.key in keys]


def _keys_named(name: str) -> list[str]:
    wanted = "-".join(name.lower().split())
    keys = []
    section = ""
    for statement in STATEMENTS:
        key = statement.key
        if "." in key or statement in sizes.STATEMENTS:  # any other is in the section of the one before
            section = key.replace("-", ".").partition(".")[0]
        if wanted in (key, section, statement.title.lower().replace(" ", "-")):
            keys.append(key)
    if not keys:
        raise InputError(
            f"the paper has no result `{shorten(name)}`; give a number such as 4.2, a section from 2 to 10, "
            "or sizes"
        )
    return keys


def _replayed(
    statements: Sequence[Statement], jobs: int, limits: Limits
) -> Generator[PaperResult, None, None]:
    by_key = {statement.key: statement for statement in statements}
    outcomes: dict[str, Outcome[Finding]] = {}

    def is_ready(statement: Statement) -> bool:
        own = statement.replay is None or statement.key in outcomes
        return own and all(is_ready(by_key[part]) for part in statement.parts)

    with open_pool(jobs) as pool:
        keys = {pool.submit(partial(_attempt, s.replay), limits): s.key for s in statements if s.replay}
        for statement in statements:
            while not is_ready(statement):
                outcomes.update((keys[outcome.ticket], outcome) for outcome in pool.collect())
            yield _result(statement, by_key, outcomes)


def _attempt(replay: Callable[[], Finding]) -> Finding:
    try:
        with reports_to(None):
            return replay()
    except Refuted as reason:
        return Finding(FAILED, str(reason))
    except Undecided as reason:
        return Finding(UNKNOWN, str(reason))


def _finding(outcome: Outcome[Finding]) -> Finding:
    if isinstance(outcome.error, LimitReached):
        option = "--timeout" if outcome.error.resource == "time" else "--max-memory"
        return Finding(UNKNOWN, f"stopped at the {outcome.error.resource} limit ({option})")
    # The inputs are our own, so one that is refused is a bug as well.
    return outcome.result() if outcome.error is None else Finding(CRASH, str(outcome.error).strip())


def _result(
    statement: Statement, by_key: Mapping[str, Statement], outcomes: Mapping[str, Outcome[Finding]]
) -> PaperResult:
    outcome = outcomes.get(statement.key)
    own = None if outcome is None else _finding(outcome)
    parts = [_result(by_key[part], by_key, outcomes) for part in statement.parts]
    reached = [*([own.verdict] if own else []), *(part.verdict for part in parts)]
    verdict = (
        max([*reached, *[PARTIAL] * bool(statement.gap)], key=VERDICTS.index) if reached else NOT_MECHANISED
    )
    scope = own.scope if own else None
    if verdict in (UNKNOWN, FAILED, CRASH) and not (own and own.verdict == verdict):
        scope = "through " + ", ".join(part.title for part in parts if part.verdict == verdict)
    return PaperResult(
        key=statement.key,
        title=statement.title,
        claim=statement.claim,
        method=statement.method,
        verdict=verdict,
        scope=scope,
        gap=statement.gap,
        parts=statement.parts,
        seconds=0.0 if outcome is None else round(outcome.seconds, 3),
        sizes=own.sizes if own else (),
    )
