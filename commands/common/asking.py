"""Ask one question about each automaton, under limits, and print the answers."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, NamedTuple

from hdpda.automata.errors import InputError, InternalError
from hdpda.automata.model import Automaton
from hdpda.benchmarks.inputs import Source
from hdpda.commands.common import status
from hdpda.formats.tokens import token_of
from hdpda.report import console
from hdpda.runtime.answer import A, cut_short, timed
from hdpda.runtime.limits import LimitReached, Limits, run_limited
from hdpda.runtime.progress import report

_QUIET_SECONDS = 0.5  # no progress is shown for answers that come sooner


class Subject(NamedTuple):
    """What an answer is about."""

    file: str | None = None
    name: str | None = None
    one_of_several: bool = False

    def title(self) -> str:
        name = token_of(self.name) if self.name and self.name != self.file else None
        return ": ".join(part for part in (self.file, name) if part)


class _Loaded(NamedTuple):
    name: str | None
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Asking(Generic[A]):
    """`question` runs in a child process, so it must pickle, and it gets `timeout=0`: limits apply here."""

    kind: type[A]
    question: Callable[..., A]  # takes the automaton, then `others` by keyword
    describe: Callable[[A], Iterable[str]]  # the lines under the verdict; also shown as progress
    limits: Limits
    as_json: bool
    others: Mapping[str, Source | None] = field(default_factory=dict)
    store: Callable[[A, Subject], None] | None = None  # writes files, also after a limit or Ctrl-C
    needs_certificate: bool = False
    shows_a_yes: bool = True  # a table has no verdict to show

    def about_each(self, sources: Sequence[Source]) -> int:
        """Every automaton of every source. One that fails stops no other."""
        statuses = []
        for source in sources:
            subject = Subject(source.label, None, len(sources) > 1)
            statuses.append(self._ask(partial(self._job(), source.load_all), subject, self.limits))
            if statuses[-1] == status.INTERRUPTED:
                break
        return status.gravest(statuses)

    def about(self, source: Source) -> int:
        """The one automaton of a source."""
        return self._ask(partial(self._job(), partial(_only, source)), Subject(source.label), self.limits)

    def once(self) -> int:
        """A question that takes no automaton."""
        return self._ask(partial(self.question, timeout=0), Subject(), self.limits)

    def _job(self) -> Callable[..., Any]:
        return partial(_load_and_ask, self.question, self.others, self.needs_certificate)

    def _ask(self, job: Callable[[], Any], subject: Subject, limits: Limits, spent: float = 0) -> int:
        started, known, interrupted = time.monotonic() - spent, self.kind(), False

        def listen(message: object) -> None:
            nonlocal known, subject
            if isinstance(message, _Loaded):
                subject = subject._replace(name=message.name)
                console.warn(message.warnings)
            elif isinstance(message, self.kind):
                known = message
                if time.monotonic() - started > _QUIET_SECONDS:
                    show(partial(self._lines, timed(known, started), subject))

        try:
            with console.live_status() as show:
                outcome = run_limited(job, limits.after(spent), listen)
        except LimitReached as reached:
            outcome = cut_short(known, reached)
        except KeyboardInterrupt:
            outcome, interrupted = known.noting("interrupted"), True
        except (InputError, InternalError) as error:
            return status.failure(error, subject.title() or None)
        if isinstance(outcome, list):
            return self._ask_each(outcome, subject._replace(one_of_several=True), time.monotonic() - started)
        verdict_status = self._present(timed(outcome, started), subject)
        return status.INTERRUPTED if interrupted else verdict_status

    def _ask_each(self, automata: list[Automaton], subject: Subject, reading_time: float) -> int:
        statuses = []
        for automaton in automata:
            job = partial(self._job(), partial(list, (automaton,)))
            statuses.append(self._ask(job, subject._replace(name=automaton.name), self.limits, reading_time))
            if statuses[-1] == status.INTERRUPTED:
                break
        return status.gravest(statuses)

    def _present(self, answer: A, subject: Subject) -> int:
        try:
            self._print(answer, subject)
            if self.store is not None:
                self.store(answer, subject)
        except InputError as error:
            return status.failure(error)
        return {True: status.YES, False: status.NO, None: status.UNKNOWN}[answer.holds]

    def _print(self, answer: A, subject: Subject) -> None:
        if self.as_json:
            about = {key: value for key, value in (("file", subject.file), ("name", subject.name)) if value}
            console.say_json(about | answer.to_json())
        else:
            console.say(*self._lines(answer, subject))

    def _lines(self, answer: A, subject: Subject) -> list[str]:
        verdict = f"{answer.verdict} ({answer.method}, {answer.seconds:.2f} s)"
        details = [*self.describe(answer), *(f"Note: {note}." for note in answer.notes)]
        title = subject.title()
        heading = [title, verdict] if self.shows_a_yes or not answer.holds else [title]
        return [": ".join(filter(None, heading)), *(f"  {line}".rstrip() for line in details)]


def _only(source: Source) -> list[Automaton]:
    return [source.load()]


def _load_and_ask(
    question: Callable[..., A],
    others: Mapping[str, Source | None],
    needs_certificate: bool,
    load: Callable[[], list[Automaton]],
) -> A | list[Automaton]:
    """Several automata go back unanswered, since each gets a process and limits of its own."""
    automata = load()
    if len(automata) > 1:
        return automata
    (automaton,) = automata
    report(_Loaded(automaton.name, automaton.warnings))
    loaded = {keyword: source.load() for keyword, source in others.items() if source is not None}
    for other in loaded.values():
        report(_Loaded(automaton.name, other.warnings))
    answer = question(automaton, **loaded, timeout=0)
    return answer if needs_certificate else replace(answer, certificate=None)
