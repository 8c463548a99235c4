"""A short run that shows a resolver at work."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from hdpda.automata.model import EPSILON, Move, Word
from hdpda.automata.runs import ropes
from hdpda.automata.runs.summaries import word_summaries
from hdpda.automata.strategies.resolvers import Play, Resolver
from hdpda.engines.guides.guide import Guide
from hdpda.engines.guides.playing import play_of
from hdpda.report.pictures.sketch import rivals

_WALKS, _WALK_LENGTH = 300, 8
_LONGEST = 40  # letters, and ε-moves before one letter


class Step(NamedTuple):
    letter: int
    move: Move
    stack: tuple[int, ...]  # after the move
    declined: tuple[Move, ...]


class SampleRun(NamedTuple):
    word: Word
    steps: tuple[Step, ...]
    accepting: bool


def sample_run(resolver: Resolver) -> SampleRun | None:
    """Of some seeded walks, each carried on to an accepted word, the shortest that shows the most."""
    summaries, rng = word_summaries(resolver.automaton), Random(0)
    runs = []
    for walk in dict.fromkeys(_walk(resolver, rng) for _ in range(_WALKS)):
        play = play_of(resolver)
        list(_steps(resolver, play, walk))
        rest = None if play.state is None else summaries.shortest([play.state], play.stack)
        if rest is not None:
            word = (*walk, *ropes.items(rest)) if ropes.length(rest) <= _LONGEST else walk
            play = play_of(resolver)
            steps = tuple(_steps(resolver, play, word))
            if play.state is not None:
                runs.append(SampleRun(word, steps, play.state in resolver.automaton.final))
    return max(runs, key=_interest, default=None)


def _interest(run: SampleRun) -> tuple[int, ...]:
    choices = {step.move.rule for step in run.steps if step.declined}
    height = max((len(step.stack) - 1 for step in run.steps), default=0)
    return bool(choices), run.accepting, min(len(choices), 2), min(height, 2), bool(run.word), -len(run.word)


def _walk(resolver: Resolver, rng: Random) -> Word:
    automaton, play, word = resolver.automaton, play_of(resolver), []
    for _ in range(rng.randint(0, _WALK_LENGTH)):
        by_letter = {} if play.state is None else automaton.moves(play.state, play.stack[-1])
        letters = range(len(automaton.letters)) if EPSILON in by_letter else list(by_letter)
        if not letters:
            break
        word.append(rng.choice(letters))
        list(play.read(word[-1], _LONGEST))
    return tuple(word if play.state is not None else word[:-1])


def _steps(resolver: Resolver, play: Play | Guide, word: Word) -> Iterator[Step]:
    for letter in word:
        if play.state is None:
            return
        state, top = play.state, play.stack[-1]
        for read, move in play.read(letter, _LONGEST):
            others = (
                other for other in rivals(resolver.automaton.moves(state, top), letter) if other != move
            )
            yield Step(read, move, tuple(play.stack), tuple(others))
            state, top = move.target, play.stack[-1]
