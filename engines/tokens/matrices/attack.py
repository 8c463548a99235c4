"""Read the challenger's strategy off the stages of exact frames, for the pairs that it meets alone.

A frame serves many tops and callers, while a lemma is about one pair of tops. So each call is followed as a
*visit*: the callee's stages, with the caller's stage to return into. Every move leads to a pair that was won
earlier in its visit, which is why the strategy ends.
"""

from bisect import bisect_left
from collections.abc import Callable, Generator, Sequence
from functools import cache, partial

from hdpda.automata.games.rules import Step
from hdpda.automata.games.token_game import START, STUCK, Pair, TokenGame
from hdpda.automata.model import BOTTOM
from hdpda.certificates.games.strategies import Attack, Lemma, Reply
from hdpda.engines.tokens.matrices.frames import Frames, Stage
from hdpda.engines.tokens.matrices.groups import Groups
from hdpda.engines.tokens.matrices.memo import Meter
from hdpda.engines.tokens.matrices.regions import Log, Region, Site, Won
from hdpda.engines.tokens.matrices.steps import Bits, pop

Rank = tuple[int, int]  # the stage in which a pair was won, and the step of its closure under internals
_NEVER = (1 << 60, 0)


class _History:
    """How internals turned some seeds into a closed set."""

    def __init__(self, region: Region, seeds: Won) -> None:
        log: Log = []
        self.won = region.closed(list(seeds), range(len(seeds)), log)
        self._seeds = seeds
        self._changes: dict[int, list[tuple[int, int]]] = {}
        for time, (slot, matrix) in enumerate(log, 1):
            self._changes.setdefault(slot, []).append((time, matrix))

    def first(self, slot: int, has_pair: Callable[[int], int]) -> tuple[int, int]:
        """When the test first holds, and the slot's matrix at that time."""
        if has_pair(self._seeds[slot]):
            return 0, self._seeds[slot]
        changes = self._changes[slot]
        return changes[bisect_left(changes, 1, key=lambda change: has_pair(change[1]))]


class _Visit:
    def __init__(self, region: Region, last: Stage, exits: _History, tops: Pair, below: Stage | None) -> None:
        self.region = region
        self.exits = exits  # stage -1: what he wins by internals and a return
        self.tops = tops
        self.stages = [last]
        while (earlier := self.stages[-1].earlier) is not None:
            self.stages.append(earlier)
        self.stages.reverse()
        self.below = below
        self.ranks: dict[Pair, Rank] = {}
        self.lemmas: dict[Pair, int] = {}


def read_attack(game: TokenGame, frames: Frames) -> Attack:
    assert not frames.any_top
    return _Reader(game, frames.groups).attack(frames.root.region, frames.root.stage)


class _Reader:
    def __init__(self, game: TokenGame, groups: Groups) -> None:
        self._game = game
        self._groups = groups
        self._pop = cache(partial(pop, Meter()))
        self._bits = Bits()
        self._lemmas: list[Lemma] = []
        self._alike: dict[tuple[Pair, Pair, frozenset[Pair]], int] = {}
        self._histories: dict[int, _History] = {}
        self._visits: dict[tuple[int, Site, Pair], _Visit] = {}
        self._callers: dict[_Visit, Region] = {}

    def attack(self, region: Region, stage: Stage) -> Attack:
        # The last closure stopped at his win, and where that is depends on the order of its steps.
        history = _History(region, stage.seeds)
        stage = stage._replace(won=history.won)
        self._histories[id(stage)] = history
        by_internals = history if stage.earlier is None else _History(region, region.lost)
        root = _Visit(region, stage, by_internals, self._game.bottom, None)
        (answers,) = self._game.challenges(START, root.tops)
        steps = [min(answer, key=lambda step: self._rank(root, step[0])) for answer in answers]
        replies = tuple(Reply(step, self._lemma(root, step[0]), ()) for step in steps)
        return Attack((*self._lemmas, Lemma(START, root.tops, frozenset(), 0, replies, len(self._lemmas))))

    def _find(self, region: Region, *pairs: Pair) -> tuple[int, Callable[[int], int]]:
        """For pairs with one state of hers: their slot, and which of his a matrix of that slot has."""
        (hers, his), place = pairs[0], self._groups.place
        slot = region.slots[self._groups.of[his]]
        shape = region.shapes[slot]
        start = (shape.states if hers == STUCK else place[hers]) * shape.row_bytes
        columns = sum({1 << place[state] for _, state in pairs})
        return slot, partial(self._bits.among, start=start, end=start + shape.row_bytes, columns=columns)

    def _rank(self, visit: _Visit, pair: Pair) -> Rank:
        return visit.ranks.get(pair) or visit.ranks.setdefault(pair, self._search(visit, pair)[0])

    def _search(self, visit: _Visit, *pairs: Pair) -> tuple[Rank, int]:
        """The least rank of these pairs, and the places of his states in those that have it."""
        slot, has_pair = self._find(visit.region, *pairs)
        index, history = -1, visit.exits
        if not has_pair(history.won[slot]):
            index = bisect_left(visit.stages, 1, key=lambda stage: has_pair(stage.won[slot]))
            if index == len(visit.stages):
                return _NEVER, 0
            stage = visit.stages[index]
            if id(stage) not in self._histories:
                self._histories[id(stage)] = _History(visit.region, stage.seeds)
            history = self._histories[id(stage)]
        time, matrix = history.first(slot, has_pair)
        return (index, time), has_pair(matrix)

    def _lemma(self, visit: _Visit, pair: Pair) -> int:
        """Strategies are too deep for Python's stack, so `_prove` yields its recursive calls."""
        open_goals = [self._prove(visit, pair)]
        while open_goals:
            goal = next(open_goals[-1], None)
            if goal is None:
                open_goals.pop()
            elif goal[1] not in goal[0].lemmas:
                open_goals.append(self._prove(*goal))
        return visit.lemmas[pair]

    def _prove(self, visit: _Visit, pair: Pair) -> Generator[tuple[_Visit, Pair], None, None]:
        challenge, steps = self._best_challenge(visit, pair)
        exits: set[Pair] = set()
        replies = []
        for step, inside in steps:
            if inside is None:
                exits.add(step[0])
                replies.append(Reply(step, None, ()))
                continue
            yield inside, step[0]
            then = inside.lemmas[step[0]]
            landings = sorted(self._lemmas[then].exits) if len(step[1]) == 2 else []
            yield from ((visit, landing) for landing in landings)
            resumptions = tuple(visit.lemmas[landing] for landing in landings)
            for cited in resumptions if len(step[1]) == 2 else (then,):
                exits |= self._lemmas[cited].exits
            replies.append(Reply(step, then, resumptions))
        claim, number = (pair, visit.tops, frozenset(exits)), len(self._lemmas)
        visit.lemmas[pair] = self._alike.setdefault(claim, number)
        if visit.lemmas[pair] == number:
            self._lemmas.append(Lemma(*claim, challenge, tuple(replies), number))

    def _best_challenge(self, visit: _Visit, pair: Pair) -> tuple[int, list[tuple[Step, _Visit | None]]]:
        """His letter and, for each of her answers, his step with the visit in which play goes on."""
        if self._game.is_lost(pair):
            return 0, []
        rank, best = self._rank(visit, pair), None
        letters = self._game.letters(pair, visit.tops)
        for challenge, answers in enumerate(self._game.challenges(pair, visit.tops)):
            # A pair was won by an internal, or else it is a seed: of a return in stage -1, later of a call.
            if len(answers[0][0][1]) != (1 if rank[1] else 0 if rank[0] < 0 else 2):
                continue
            chosen, slowest = [], (-1, 0)
            for answer in answers:
                if rank[1] and len(answer) > 1:
                    found = self._earliest(visit, rank, answer)
                else:
                    found = min(self._ranked(visit, pair, rank, letters[challenge], step) for step in answer)
                slowest = max(slowest, found[0])
                if slowest >= (_NEVER if best is None else best[0]):
                    break
                chosen.append(found[1])
            else:
                best = slowest, challenge, chosen
        assert best is not None
        _, challenge, chosen = best
        return challenge, [(step, self._next(visit, pair, rank, letters[challenge], step)) for step in chosen]

    def _earliest(self, visit: _Visit, rank: Rank, internals: Sequence[Step]) -> tuple[Rank, Step]:
        """The least of `_ranked`, by one search for all his replies, which lie in one row."""
        reached, places = self._search(visit, *[pair for pair, _ in internals])
        if reached >= rank:
            return _NEVER, internals[0]
        place = self._groups.place
        return reached, min(step for step in internals if places >> place[step[0][1]] & 1)

    def _next(self, visit: _Visit, pair: Pair, rank: Rank, letter: int, step: Step) -> _Visit | None:
        if len(step[1]) == 2:
            return self._visit(
                visit, visit.region.site_of[self._groups.of[pair[1]], letter], rank[0], step[1][1]
            )
        return visit if step[1] else None

    def _ranked(self, visit: _Visit, pair: Pair, rank: Rank, letter: int, step: Step) -> tuple[Rank, Step]:
        """How early the pair after this step was won, if the step may be used at all."""
        after = self._next(visit, pair, rank, letter, step)
        if after is None:
            slot, has_pair = self._find(self._callers[visit], step[0])
            stage, age = visit.below, 0
            while stage is not None and has_pair(stage.won[slot]):
                stage, age = stage.earlier, age + 1
            at_once = has_pair(self._callers[visit].lost[slot])
            return (0, 0) if at_once else (1, -age) if age else _NEVER, step
        reached = self._rank(after, step[0])
        return reached if after is not visit or len(step[1]) == 2 or reached < rank else _NEVER, step

    def _visit(self, caller: _Visit, index: int, stage_number: int, tops: Pair) -> _Visit:
        stage, site = caller.stages[stage_number], caller.region.sites[index]
        visit = self._visits.get((id(stage), site, tops))
        if visit is None:
            assert stage.above is not None and stage.earlier is not None
            size, first = len(site.symbols), self._groups.first_symbol
            hers, his = (0 if top == BOTTOM else self._groups.place[first + top] for top in tops)
            seeds, link = list(site.callee.lost), hers * size + his
            for slot, end, moves in site.returns:
                seeds[end] |= self._pop(*moves, size, size)[stage.earlier.won[slot], 1 << link][0]
            exits = _History(site.callee, tuple(seeds))
            visit = _Visit(site.callee, stage.above[index][link], exits, tops, stage.earlier)
            self._visits[id(stage), site, tops], self._callers[visit] = visit, caller.region
        return visit
