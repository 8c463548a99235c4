"""Where an automaton has a choice, and between which rules."""

from hdpda.automata.duels.dominance import OPENING, Place, is_choice, menu_at
from hdpda.automata.duels.options import END, Option, Options
from hdpda.automata.model import BOTTOM, EPSILON, Automaton
from hdpda.automata.runs.summaries import reachable_modes
from hdpda.formats.automata.pda import rule_text
from hdpda.formats.tokens import token_of
from hdpda.provers.answer import ChoiceRule, ChoiceStatus


def choices_of(options: Options) -> dict[Place, list[int]]:
    """The places at which some run has a choice, each with the rules that it is between."""
    found: dict[Place, set[int]] = (
        {OPENING: set()} if is_choice(options, menu_at(options, OPENING, BOTTOM)) else {}
    )
    for state, top in reachable_modes(options.automaton):
        for letter in options.letters(state, top):
            if letter != END and is_choice(options, options.menu(state, top, letter)):
                found.setdefault((state, letter), set()).update(_rival_rules(options, state, top, letter))
    return {place: sorted(rules) for place, rules in sorted(found.items())}


def _rival_rules(options: Options, state: int, top: int, letter: int) -> list[int]:
    """Those of the first mode on the way to the letter that has several. Else the rule that was forced."""
    automaton, seen = options.automaton, set()
    while True:
        seen.add((state, top))
        singles = options.single_moves(state, top, letter)
        by_letter = automaton.moves(state, top)
        moves = ((read == letter, move) for read in (letter, EPSILON) for move in by_letter.get(read, ()))
        rules = [move.rule for reads, move in moves if Option(reads, *move[:2]) in singles]
        if len(singles) != 1 or singles[0].reads or not singles[0].write:
            return rules
        state, top = singles[0].target, singles[0].write[-1]
        if (state, top) in seen:
            return rules


def status_of(automaton: Automaton, place: Place, rules: list[int], *, harmless: bool) -> ChoiceStatus:
    if place == OPENING:
        starts = (
            ChoiceRule(move=f"start in {token_of(automaton.states[q])}", line=None) for q in automaton.initial
        )
        return ChoiceStatus(state=None, letter=None, harmless=harmless, rules=tuple(starts))
    return ChoiceStatus(
        state=automaton.states[place[0]],
        letter=automaton.letters[place[1]],
        harmless=harmless,
        rules=tuple(
            ChoiceRule(
                move=rule_text(automaton, automaton.rules[r]),
                line=automaton.line_of(r),
                origin=automaton.origin_of(r),
            )
            for r in rules
        ),
    )
