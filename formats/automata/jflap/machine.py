"""An automaton as JFLAP draws it, in either of its file formats, and ours for it."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.formats.automata.reading import BOTH, EMPTY_STACK
from hdpda.formats.automata.start_symbol import StartSymbolPda, Transition
from hdpda.formats.text import check_rule_count

START_SYMBOL = "Z"
MAX_LABEL = 200  # each prefix of a `read` or `pop` becomes a state


class Arrow(NamedTuple):
    """A transition. In JFLAP 7 its labels are strings, since each character is a symbol."""

    source: str
    read: Sequence[str]
    pop: Sequence[str]
    target: str
    push: Sequence[str]
    line: int
    codes: range | None = None  # the characters of a `read` such as `[a-z]`


class Machine(NamedTuple):
    names: Mapping[str, str]  # of the states, by id
    initial: str
    final: Collection[str]
    arrows: Sequence[Arrow]
    unused_letters: Sequence[str]
    start_symbol: str = START_SYMBOL

    def automaton(self, accept: str) -> Automaton:
        # A state is (id, the part of a long `read` that is done).
        whole, final = [(key, ()) for key in self.names], {(key, ()) for key in self.final}
        transitions = _letter_by_letter(self.arrows)
        used = (transition.letter for transition in transitions if transition.letter is not None)
        emptying = {EMPTY_STACK: set(whole), BOTH: final}.get(accept)
        return StartSymbolPda(
            states=whole,
            state_name=lambda state: self.names[state[0]] + (":" + "".join(state[1])) * bool(state[1]),
            letters=[*used, *self.unused_letters],
            initial=(self.initial, ()),
            start_symbol=self.start_symbol,
            transitions=transitions,
            final=final if emptying is None else (),
            empty_stack_accepts=emptying or (),
        ).automaton()


def check_labels(read: str, pop: str, line: int) -> None:
    if max(len(read), len(pop)) > MAX_LABEL:
        raise InputError(f"a label is over the limit of {MAX_LABEL} characters; split it", line=line)


def state_id(text: str) -> str:
    """JFLAP reads an id as a number, so `07` is `7`."""
    key = text.strip()
    return key.lstrip("+0") or "0" if key.removeprefix("+").isdecimal() else key


def _letter_by_letter(arrows: Sequence[Arrow]) -> list[Transition]:
    """Long reads from one state share their prefixes, and leave the stack alone until their last letter.

    They do test it from their first letter on, so that a read which cannot finish is not a choice.
    """
    check_rule_count(sum(max(1, len(arrow.codes or arrow.read)) for arrow in arrows), None)
    transitions = []
    for source, read, pop_label, target, push_label, line, codes in arrows:
        pop, push = tuple(pop_label), tuple(push_label)
        for word in [tuple(read)] if codes is None else zip(map(chr, codes)):
            for done, letter in enumerate(word[:-1]):
                before, after = (source, word[:done]), (source, word[: done + 1])
                transitions.append(Transition(before, letter, pop, after, pop, line))
            last = word[-1] if word else None
            transitions.append(Transition((source, word[:-1]), last, pop, (target, ()), push, line))
    return transitions
