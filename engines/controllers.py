"""Read a winning strategy: the system's as a controller, the environment's as the inputs that it plays."""

from collections.abc import Hashable, Iterator

from hdpda.automata.games.bounded_play import BoundedArena, BoundedGaleStewart
from hdpda.automata.games.compositions import ArenaGame, GaleStewartGame
from hdpda.automata.games.letter_game import ROUND
from hdpda.automata.games.rules import Answer, Control
from hdpda.automata.model import BOTTOM, Automaton, NamedWord
from hdpda.automata.strategies.controllers import SILENCE, Controller, Exchange
from hdpda.automata.strategies.pairs import pairs_of
from hdpda.automata.strategies.transducers import Reaction, build_controller
from hdpda.certificates.games.strategies import Attack, Defence, Reply
from hdpda.engines.inclusion.missing_word import resumed

_BETWEEN = "step"  # the name of states in which the run catches up with the play
_MOST_LETTERS = 1_000_000  # in all the plays that are followed to list the environment's inputs


def gale_stewart_controller(automaton: Automaton, game: GaleStewartGame, defence: Defence) -> Controller:
    """Its states are the game's controls, and its stack holds each symbol with the frame that it is in."""
    exchanges = [Exchange(*pair) for pair in pairs_of(automaton)]

    def reactions(control: Control, key: tuple[int, int] | int) -> Iterator[Reaction]:
        frame, top = key if isinstance(key, tuple) else (0, BOTTOM)
        chosen = defence.frames[frame].positions[control, top]

        def react(exchange: Exchange, answer: Answer) -> Reaction:
            ((target, write),) = answer
            frames = (frame, defence.frames[frame].links[write]) if len(write) == 2 else (frame,)
            keys = zip(frames, write, strict=False)
            return Reaction(exchange, target, tuple(BOTTOM if key[1] == BOTTOM else key for key in keys))

        if control[0] != ROUND:
            yield react(SILENCE, game.challenges(control, top)[0][chosen[0]])
            return
        for replies, index in zip(game.replies(control[1], top), chosen[1:], strict=True):
            letter, answer = replies[index]
            yield react(exchanges[letter], answer)

    (opening,) = reactions(game.start, BOTTOM)
    return build_controller(
        opening.target,
        reactions,
        is_final=lambda control: control[0] == ROUND,
        state_name=lambda control: game.state_name(control[1]) if control[0] == ROUND else _BETWEEN,
        symbol_name=lambda key: game.symbol_name(key[1]),
        exchanges=exchanges,
    )


def arena_controller(game: ArenaGame | BoundedArena, attack: Attack) -> Controller:
    """Its states are the lemmas, and its stack holds, for each push, the lemmas to resume after the pop."""
    arena, lemmas = game.arena, attack.lemmas

    def react(exchange: Exchange, reply: Reply, top: Hashable) -> Reaction:
        control, write = reply.step
        if write:
            return Reaction(exchange, reply.then, (top, reply.resumptions)[: len(write)])
        assert isinstance(top, tuple)
        return Reaction(exchange, resumed(attack, top, control), ())

    def position(lemma: int) -> int | None:
        return game.position(lemmas[lemma].control)

    def reactions(index: int, top: Hashable) -> list[Reaction]:
        lemma, here = lemmas[index], position(index)
        if here is None:
            exchanges = [SILENCE]
        elif here in arena.system and arena.edges[here]:
            exchanges = [Exchange(None, arena.move_names(here)[lemma.challenge])]
        else:
            exchanges = [Exchange(name, None) for name in arena.move_names(here)]
        return [react(exchange, reply, top) for exchange, reply in zip(exchanges, lemma.replies, strict=True)]

    return build_controller(
        len(lemmas) - 1,
        reactions,
        is_final=lambda lemma: (here := position(lemma)) is not None and not arena.edges[here],
        state_name=lambda lemma: _BETWEEN if (here := position(lemma)) is None else arena.positions[here],
        symbol_name=lambda _: "resume",
    )


def winning_inputs(
    game: GaleStewartGame | BoundedGaleStewart, attack: Attack
) -> tuple[NamedWord, ...] | None:
    """The inputs of the attack's longest plays: no controller survives them all. None if too many."""
    queue: list[tuple[int, tuple[tuple[int, ...], ...], NamedWord]] = [(len(attack.lemmas) - 1, (), ())]
    seen = set(queue)
    words: set[NamedWord] = set()
    budget = _MOST_LETTERS
    for index, stack, word in queue:
        lemma = attack.lemmas[index]
        if (played := game.input_played(lemma.control, lemma.challenge)) is not None:
            word = (*word, played)
        words.add(word)
        for (control, write), then, resumptions in lemma.replies:
            if then is None:
                place = (resumed(attack, stack[-1], control), stack[:-1], word)
            elif attack.lemmas[then].exits:
                place = (then, (*stack, resumptions) if len(write) == 2 else stack, word)
            else:  # the stack is never popped again
                place = (then, (), word)
            if (budget := budget - 10 - len(stack) - len(word)) < 0:
                return None
            if place not in seen:
                seen.add(place)
                queue.append(place)
    longest = words - {word[:-1] for word in words if word}
    return tuple(sorted(longest, key=lambda word: (len(word), word)))
