"""Read the attacker's strategy off the stamps of solved frames."""

from hdpda.automata.games.rules import Control
from hdpda.certificates.games.strategies import Attack, Lemma, Reply
from hdpda.engines.games.frames import Frame, Frames, Place


def _stamp(place: Place) -> int:
    """Names a win: a copied frame shares the stamps, and so the lemmas, of its seed."""
    return place[0].won[place[1]]


class _Reasons:
    def __init__(self, frames: Frames) -> None:
        self._frames = frames
        self._circuit = frames.circuit
        self.lemmas: dict[int, Lemma] = {}  # by stamp; so are the citations
        self._exits: dict[int, frozenset[Control]] = {}

    def collect(self, root: Place) -> None:
        """Depth first. Only wins by endless silence cite each other, and then exits need a fixed point."""
        while True:
            before = dict(self._exits)
            self.lemmas = {}
            opened: set[int] = set()
            pending = [root]
            while pending:
                stamp = _stamp(pending[-1])
                opened.add(stamp)
                if stamp in self.lemmas:
                    pending.pop()
                    continue
                lemma, cited = self._lemma(*pending[-1])
                if missing := [place for place in cited if _stamp(place) not in opened]:
                    pending += missing
                else:
                    self.lemmas[stamp], self._exits[stamp] = lemma, lemma.exits
            if not self._frames.horizon or before == self._exits:
                return

    def _lemma(self, frame: Frame, gate: int) -> tuple[Lemma, list[Place]]:
        circuit, won = self._circuit, frame.won
        context, control, top = circuit.position[gate]
        rank = self._frames.horizon.get(won[gate], won[gate])
        challenge, steps = self._earliest_challenge(frame, gate, rank)
        exits: set[Control] = set()
        replies = []
        cited: list[Place] = []
        for step in steps:
            if step in circuit.exit:
                exits.add(circuit.exit[step])
                replies.append(Reply((circuit.exit[step], ()), None, ()))
                continue
            if step in circuit.call:
                link, entry = circuit.call[step]
                then, write = (self._frames.callee_at[won[step]], entry), link.write
                landings = sorted(context.positions[end, write[0]] for end in self._exits_of(then))
                level = [(frame, landing) for landing in landings]
                resumptions = tuple(map(_stamp, level))
            else:
                then, write = (frame, step), (circuit.position[step][2],)
                level, resumptions = [then], ()
            exits.update(*map(self._exits_of, level))
            cited += (then, *level)
            replies.append(Reply((circuit.position[then[1]][1], write), _stamp(then), resumptions))
        return Lemma(control, top, frozenset(exits), challenge, tuple(replies), rank), cited

    def _exits_of(self, place: Place) -> frozenset[Control]:
        return self._exits.get(_stamp(place), frozenset())

    def _earliest_challenge(self, frame: Frame, gate: int, rank: int) -> tuple[int, list[int]]:
        """The challenge that was won first, and the step won first after each of its answers."""

        def stamp(step: int) -> int:
            return frame.won.get(step, rank + 1)

        options = [
            (challenge, [min(steps, key=stamp) for steps in answers])
            for challenge, answers in enumerate(self._circuit.rounds[gate])
            if all(answers)
        ]
        return min(options, key=lambda option: max(map(stamp, option[1]), default=0))


def read_attack(frames: Frames) -> Attack:
    reasons = _Reasons(frames)
    reasons.collect((frames.root, frames.circuit.root))
    number = {stamp: index for index, stamp in enumerate(reasons.lemmas)}
    ranks = {
        rank: index for index, rank in enumerate(sorted({lemma.rank for lemma in reasons.lemmas.values()}))
    }

    def renumbered(reply: Reply) -> Reply:
        then = None if reply.then is None else number[reply.then]
        return Reply(reply.step, then, tuple(number[stamp] for stamp in reply.resumptions))

    return Attack(
        tuple(
            lemma._replace(replies=tuple(map(renumbered, lemma.replies)), rank=ranks[lemma.rank])
            for lemma in reasons.lemmas.values()
        )
    )
