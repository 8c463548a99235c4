"""The game that proves history-determinism: at each choice she takes an option that dominates the others.

She plays options towards each letter that he names. He may *object* to her option by showing another, and a
duel decides whether hers accepts all that his does. Once she has read into a state that is not final, he may
also object by showing that ε-moves accept from there.

Let her have a set of positions that she can stay in. Then none of her options loses a continuation. So after
any prefix of an accepted word her configuration accepts the rest, and it is final if the rest is empty. Her
options come to an end before each letter, since each pops or reads. That is a resolver.

The choices can be shared out among several games, each choice to one. In a game she makes only those in its
*focus*, and he makes the others, so its set holds whatever the other games make her do.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from hdpda.automata.duels.duel import HER_TURN, Challenge, Control, DuelGame, Step, duel
from hdpda.automata.duels.options import END, NOWHERE, Menu, Option, Options
from hdpda.automata.model import BOTTOM

# Solo controls. Certificates store these numbers.
START = HER_TURN + 1  # (START,)
RESTING = START + 1  # (RESTING, state): a letter has been read
ASKED = START + 2  # (ASKED, state, letter): on the way to this letter
CHOSEN = START + 3  # (CHOSEN, state, letter, number): she has picked this option, and he may object

Place = tuple[int, int]  # of a choice: a state and the next letter
OPENING: Place = (NOWHERE, NOWHERE)  # the choice of an initial state


class Focus(NamedTuple):
    places: Collection[Place] = ()
    inverted: bool = True  # all places but these

    def holds(self, place: Place) -> bool:
        return (place in self.places) != self.inverted


def menu_at(options: Options, place: Place, top: int) -> Menu:
    if place == OPENING:
        initial = (state for state in options.automaton.initial if state in options.live)
        return Menu(tuple(Option(True, state, (BOTTOM,)) for state in initial), True)
    return options.menu(place[0], top, place[1])


def may_trail(options: Options, option: Option) -> bool:
    """Whether it may leave a word to be accepted by ε-moves, which comes too late for a resolver."""
    return (
        option.reads and option.target not in options.automaton.final and END in options.ahead(option.target)
    )


def is_choice(options: Options, menu: Menu) -> bool:
    """Otherwise every accepting run takes the one option, if there is any."""
    return not menu.complete or len(menu.options) > 1 or any(may_trail(options, o) for o in menu.options)


def objection(hers: Option, his: Option, letter: int) -> Challenge:
    owes = not hers.reads and hers.target != NOWHERE
    return [Step(duel(hers.target, owes, his.target, not his.reads, letter), hers.write, his.write)]


def objections_to_trailing(options: Options, hers: Option) -> list[Challenge]:
    stuck, silent = Option(True, NOWHERE, hers.write), hers._replace(reads=False)
    return [objection(stuck, silent, END)] if may_trail(options, hers) else []


class DominanceGame(DuelGame):
    def __init__(self, options: Options, focus: Focus) -> None:
        super().__init__(options)
        self.focus = focus

    def solo_round(self, control: Control, top: int, second_top: int) -> Sequence[Challenge]:
        if control[0] == START:
            return self._ask(OPENING, top)
        if control[0] == RESTING:
            letters = (letter for letter in self.options.letters(control[1], top) if letter != END)
            return [challenge for letter in letters for challenge in self._ask((control[1], letter), top)]
        place = control[1], control[2]
        return self._ask(place, top) if control[0] == ASKED else self._object(place, top, control[3])

    def solo_text(self, control: Control) -> str:
        if control[0] == START or control[1] == NOWHERE:
            return "at the start"
        letter = "" if control[0] == RESTING else self.letter_text(control[2])
        return f"in {self.automaton.states[control[1]]}{letter}"

    def _ask(self, place: Place, top: int) -> list[Challenge]:
        menu = menu_at(self.options, place, top)
        if not (self.focus.holds(place) and is_choice(self.options, menu)):
            return [[self._follow(option, place[1])] for option in menu.options]
        numbers = range(len(menu.options) or 1)  # from an empty menu she picks being stuck
        return [[Step((CHOSEN, *place, number), (top,), (top,)) for number in numbers]]

    def _object(self, place: Place, top: int, number: int) -> list[Challenge]:
        menu, letter = menu_at(self.options, place, top), place[1]
        rivals = menu.options
        if not menu.complete:
            rivals = self.options.all_runs(place[0], top, letter, self.rewritings)
        if not 0 <= number < len(menu.options):
            return [objection(Option(True, NOWHERE, (top,)), his, letter) for his in rivals]
        hers = menu.options[number]
        return [
            *(objection(hers, his, letter) for his in rivals if his != hers),
            *objections_to_trailing(self.options, hers),
            [self._follow(hers, letter)],
        ]

    def _follow(self, option: Option, letter: int) -> Step:
        control = (RESTING, option.target) if option.reads else (ASKED, option.target, letter)
        return Step(control, option.write, option.write)
