"""Sections 8 and 9: composition with arenas, Gale-Stewart games and universality.

With `assume_hd`, `game` gives the winner of the composition. On a deterministic automaton it gives the winner
of the game on the language.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from hdpda.automata.builder import Table
from hdpda.automata.games.arenas import Arena
from hdpda.automata.model import EPSILON, Automaton, NamedWord
from hdpda.benchmarks.catalogue import catalogue
from hdpda.benchmarks.paper.blocks import expect_language
from hdpda.benchmarks.paper.instances import dfa_for, random_arena, vpas
from hdpda.benchmarks.paper.results import Finding, Statement
from hdpda.benchmarks.paper.steps import (
    Undecided,
    agree,
    build,
    check,
    expect,
    for_sample,
    game,
    proved_for,
    universal,
)
from hdpda.formats.arenas import parse_arena

_PAIRS = ("x/c", "y/r", "x/a", "y/b")
_ARENAS_FROM_WORDS = 20


def _same_winners(automaton: Automaton, deterministic: Automaton, seeds: Iterable[int]) -> Iterator[bool]:
    for seed in seeds:
        arena = random_arena(seed, automaton.letters)
        composed = game(automaton, arena=arena, assume_hd=True)
        yield agree(composed, game(deterministic, arena=arena), f"{automaton.name} on arena {seed}")


def _compositional() -> Finding:
    outcomes = list(_same_winners(catalogue("P_2"), dfa_for("P_2"), range(20)))
    for number, vpa in enumerate(vpas("hd", 15)):
        outcomes += _same_winners(vpa, build("determinize", vpa), range(4 * number, 4 * number + 4))
    return for_sample(outcomes, "games")


def _weakly_compositional() -> Finding:
    guesser, language = catalogue("guesser"), dfa_for("guesser")
    for automaton in (guesser, language):  # with the language right, only being HD can fail
        expect_language(automaton, "a^n b")
    expect(check(guesser, language=language), "not-hd-for-language", "Figure 4")
    outcomes = _same_winners(guesser, language, range(60))
    return for_sample(outcomes, "finite arenas", "proved not HD; composition keeps the winner")


def _tree_of(words: Iterable[NamedWord]) -> Arena:
    """The environment spells any of the words, and ends the play."""
    node = Table([()])
    edges = []
    for word in words:
        edges += [f"v{node(word[:at])} {a} -> v{node(word[: at + 1])}" for at, a in enumerate(word)]
        edges.append(f"v{node(word)} end -> over")
    owned = (f"environment v{number}" for number in range(len(node)))
    return parse_arena("\n".join(["initial v0", *owned, *dict.fromkeys(edges)]))


def _not_compositional() -> Finding:
    for vpa in vpas("not-hd", _ARENAS_FROM_WORDS):
        words = check(vpa).words
        if words is None:
            raise Undecided(f"the words that refute {vpa.name} are too long for an arena")
        arena = _tree_of(words)
        expect(game(build("determinize", vpa), arena=arena), "win", f"the game of {vpa.name}")
        expect(game(vpa, arena=arena, assume_hd=True), "lose", f"the composition of {vpa.name}")
    return proved_for(f"{_ARENAS_FROM_WORDS} VPAs that are not HD, each with an arena that shows it")


def _safety(automaton: Automaton) -> Automaton:
    """Every state is final, so that only a missing rule rejects. The empty word must be accepted too."""
    final = automaton.final
    return replace(
        automaton,
        initial=tuple(state for state in automaton.initial if state in final),
        final=frozenset(range(len(automaton.states))),
        rules=tuple(rule for rule in automaton.rules if rule.letter == EPSILON or rule.target in final),
        lines=(),
    )


def _safety_games() -> Iterator[bool]:
    for vpa in vpas("hd", 40):
        paired = replace(vpa, letters=_PAIRS)
        expect(check(_safety(paired)), "hd", f"the safety automaton of {vpa.name}")
        yield agree(game(paired), game(_safety(paired)), f"the game of {vpa.name}")


def _safety_suffices() -> Finding:
    return for_sample(_safety_games(), "HD-VPAs")


def _universality_games() -> Iterator[bool]:
    """Each automaton is tried as it is, and completed to an HD automaton for all words."""
    given = [(vpa, vpa) for vpa in vpas("hd", 8)] + [(catalogue(n), dfa_for(n)) for n in ("C_1", "C_2")]
    for automaton, same in given:
        for tried in (automaton, build("union", automaton, build("complement", same))):
            paired = replace(tried, letters=tuple(f"{letter}/-" for letter in tried.letters), hint=None)
            yield agree(universal(tried), game(paired, assume_hd=True), f"universality of {automaton.name}")


def _universality() -> Finding:
    return for_sample(_universality_games(), "HD automata", "the game decides universality")


STATEMENTS = (
    Statement("Lemma 8.2", "every HD-PDA is compositional", "game --arena", _compositional),
    Statement(
        "Lemma 8.3",
        "Figure 4 is weakly compositional, and not HD",
        "check --language, Parikh images, game --arena",
        _weakly_compositional,
    ),
    Statement(
        "Theorem 8.4",
        "a PDA is HD exactly if it is compositional",
        "check, game --arena",
        _not_compositional,
        parts=("8.2",),
    ),
    Statement(
        "Lemma 9.1",
        "an HD-PDA's Gale-Stewart game has the winner of that of an HD safety automaton",
        "game, check",
        _safety_suffices,
    ),
    Statement(
        "Corollary 9.2",
        "universality and games of HD-PDAs are in ExpTime",
        "game, universal",
        _universality,
        gap="the complexity class, which no instance can show",
    ),
)
