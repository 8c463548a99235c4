"""Check either player's strategy in a pushdown game, by local conditions alone."""

from functools import cache

from hdpda.automata.games.rules import Answer, Control, Game, Step, Symbol
from hdpda.certificates.documents import InvalidCertificate, require
from hdpda.certificates.games.strategies import Attack, Defence, Lemma, Reply, SafeFrame, Strategy

Place = tuple[int, Control, Symbol]  # a position in a frame


def check_strategy(game: Game, strategy: Strategy) -> None:
    if isinstance(strategy, Attack):
        check_attack(game, strategy)
    else:
        check_defence(game, strategy)


def check_attack(game: Game, attack: Attack) -> None:
    """By induction on ranks, each lemma holds if it follows from those it cites.

    Lemmas are followed down from the start, so the game is asked only about positions that it produced.
    """
    lemmas = attack.lemmas
    require(lemmas, "start: there is no lemma")
    last = lemmas[-1]
    require((last.control, last.top) == (game.start, game.bottom), "start: the last lemma is not about it")
    queue, seen = [len(lemmas) - 1], {len(lemmas) - 1}
    for index in queue:
        lemma = lemmas[index]
        challenges = game.challenges(lemma.control, lemma.top)
        require(
            0 <= lemma.challenge < len(challenges), f"challenge: lemma {index} makes one that is not open"
        )
        answers = challenges[lemma.challenge]
        require(len(answers) == len(lemma.replies), f"answers: lemma {index} needs one reply for each")
        for answer, reply in zip(answers, lemma.replies, strict=True):
            require(reply.step in answer, f"step: lemma {index} takes one that the game does not offer")
            for cited in _check_reply(game, lemmas, index, reply):
                if cited not in seen:
                    seen.add(cited)
                    queue.append(cited)


def _check_reply(game: Game, lemmas: tuple[Lemma, ...], index: int, reply: Reply) -> list[int]:
    lemma = lemmas[index]
    control, write = reply.step
    if not write:
        require(control in lemma.exits, f"exits: lemma {index} pops into a control that it does not list")
        return []
    if reply.then is None:
        raise InvalidCertificate(f"citation: lemma {index} does not say how to go on")
    then = lemmas[reply.then]
    require(
        (then.control, then.top) == (control, write[-1]), f"citation: lemma {index} cites another position"
    )
    waits = then.rank == lemma.rank and game.is_silent(lemma.control) and game.is_silent(control)
    require(then.rank < lemma.rank or waits, f"progress: lemma {index} cites one of no lower rank")
    if len(write) == 1:
        require(then.exits <= lemma.exits, f"exits: lemma {index} omits some of lemma {reply.then}")
        return [reply.then]
    resumed = [lemmas[cited] for cited in reply.resumptions]
    require(
        {(after.control, after.top) for after in resumed} == {(end, write[0]) for end in then.exits},
        f"resumption: lemma {index} needs one for each exit of lemma {reply.then}",
    )
    for after in resumed:
        require(after.rank < lemma.rank, f"progress: lemma {index} resumes with one of no lower rank")
        require(after.exits <= lemma.exits, f"exits: lemma {index} omits some of a resumption")
    return [reply.then, *reply.resumptions]


def check_defence(game: Game, defence: Defence) -> None:
    """The frames are an invariant that the defender can keep, and she can end every silence within it.

    Positions are followed from the start, so the game is asked only about positions that it produced.
    """
    frames = defence.frames
    require(
        frames and (game.start, game.bottom) in frames[0].positions, "start: it is not in the first frame"
    )
    queue: list[Place] = [(0, game.start, game.bottom)]
    seen = set(queue)
    links: set[tuple[int, tuple[Symbol, ...]]] = set()
    popped: dict[int, set[Control]] = {}  # the exits that safe answers take, by frame
    callers: dict[int, list[tuple[int, Symbol]]] = {}
    silence = _Silence()
    challenges = cache(game.challenges)  # a position recurs in many frames

    def visit(place: Place) -> None:
        if place not in seen:
            if place[1:] not in frames[place[0]].positions:
                raise InvalidCertificate(f"return: frame {place[0]} lacks {place[1:]}")
            seen.add(place)
            queue.append(place)

    for place in queue:
        index, control, top = place
        silent = game.is_silent(control)
        if silent:
            silence.places.add(place)
        for challenge in challenges(control, top):
            steps: list[Step] | None = None  # of the first safe answer or, in a silence, of them all
            for answer in challenge:
                if (silent or steps is None) and stays_safe(frames, frames[index], answer):
                    steps = [*(steps or ()), *answer]
            if steps is None:
                where = f"at {(control, top)} in frame {index}"
                raise InvalidCertificate(f"answer: {where}, a challenge has no safe one")
            for after, write in steps:
                if not write:
                    if silent:
                        silence.escape(place)
                    if after not in popped.setdefault(index, set()):
                        popped[index].add(after)
                        for caller, below in callers.get(index, ()):
                            visit((caller, after, below))
                    continue
                frame = frames[index].links[write] if len(write) == 2 else index
                if len(write) == 2 and (index, write) not in links:
                    links.add((index, write))
                    callers.setdefault(frame, []).append((index, write[0]))
                    for end in popped.get(frame, ()):
                        visit((index, end, write[0]))
                visit((frame, after, write[-1]))
                if silent:
                    silence.step(place, (frame, after, write[-1]), game.is_silent(after))
    require(silence.always_ends(), "progress: somewhere the defender is safe only by making ε-moves for ever")


def stays_safe(frames: tuple[SafeFrame, ...], frame: SafeFrame, answer: Answer) -> bool:
    for control, write in answer:
        if not write:
            safe = control in frame.exits
        elif len(write) == 1:
            safe = (control, write[0]) in frame.positions
        else:
            safe = write in frame.links and (control, write[1]) in frames[frame.links[write]].positions
        if not safe:
            return False
    return True


class _Silence:
    """The safe steps between silent places. A pop is an escape, since the stack is finite."""

    def __init__(self) -> None:
        self.places: set[Place] = set()
        self._escapes: set[Place] = set()
        self._sources: dict[Place, list[Place]] = {}

    def escape(self, place: Place) -> None:
        self._escapes.add(place)

    def step(self, source: Place, target: Place, still_silent: bool) -> None:
        if still_silent:
            self._sources.setdefault(target, []).append(source)
        else:
            self.escape(source)

    def always_ends(self) -> bool:
        queue = list(self._escapes)
        for place in queue:
            fresh = set(self._sources.get(place, ())) - self._escapes
            self._escapes |= fresh
            queue += fresh
        return self.places <= self._escapes
