"""Things that are legal in a typed automaton, but seldom meant."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, compress, count, product
from operator import attrgetter

from hdpda.automata.classes import connected_states
from hdpda.automata.errors import located
from hdpda.automata.model import Automaton, Rule
from hdpda.formats.tokens import shown

LIKE_EPSILON = frozenset(("λ", "ε", "ϵ", "ɛ", "lambda", "epsilon", "\\epsilon", "\\varepsilon", "\\lambda"))
_LIST_ITEM = re.compile(r"(?=.*[{,}])[\w{,}]{2,}")
_STACK_WORDS = frozenset(
    "".join(spelling)
    for word in ("pop", "push")
    for spelling in product(*zip(word, word.upper(), strict=True))
)
_MOST = 10

Slip = tuple[str, int | None]  # a message and its line


def as_warnings(slips: Iterable[Slip], file: str | None) -> tuple[str, ...]:
    """Each slip once, at its first line, and only the first few."""
    first: dict[str, int | None] = {}
    for message, line in slips:
        first.setdefault(message, line)
    kept = list(first.items())
    if len(kept) > _MOST + 1:
        kept[_MOST:] = [(f"and {len(kept) - _MOST:,} more warnings", None)]
    return tuple(located(message, file, line) for message, line in kept)


def intended_words(label: str, *, lists: bool = True) -> list[str]:
    """A label as `--labels intended` reads it: `a, λ` is `a` or the empty word."""
    items = [item.strip() for item in label.split(",")]
    if not (lists and all(items)):
        items = [label.strip() or label]
    return ["" if item.lower() in LIKE_EPSILON or item == "eps" else item for item in items]


def unreachable_finals(automaton: Automaton) -> Iterator[Slip]:
    for state in sorted(automaton.final - connected_states(automaton)):
        yield f"the final state {shown(automaton.states[state])} is unreachable", None


def typing_slips(
    automaton: Automaton, shapes: list[Rule], alphabet: Collection[int] | None
) -> Iterator[Slip]:
    """Those of the `.pda` format. `alphabet` holds the letters that the file declared, if it did."""
    odd_letters, odd_tops, odd_pushes = _odd_letters(automaton, alphabet), *_odd_symbols(automaton, shapes)
    odd_targets = {
        automaton.states.index(name): f"{shown(name)} is read as the target state; is the state missing?"
        for name in _STACK_WORDS.intersection(automaton.states)
    }
    yield from _listed_with_commas(automaton)
    odd_words = {push for *_, push in shapes if not odd_pushes.keys().isdisjoint(push)} if odd_pushes else ()
    suspects: set[int] = set()
    for part, odd in ("letter", odd_letters), ("top", odd_tops), ("target", odd_targets), ("push", odd_words):
        if odd:
            suspects.update(compress(count(), map(odd.__contains__, map(attrgetter(part), automaton.rules))))
    for index in sorted(suspects):
        _, letter, top, target, _, push = automaton.rules[index]
        messages = odd_letters.get(letter), odd_tops.get(top), odd_targets.get(target)
        for message in filter(None, (*messages, *map(odd_pushes.get, push))):
            yield message, automaton.line_of(index)


def _listed_with_commas(automaton: Automaton) -> Iterator[Slip]:
    """`final p, q` names the state `p,`, which no rule has."""
    listed = {*automaton.initial, *automaton.final}
    if not re.search("[{,}]", "".join((*map(automaton.states.__getitem__, listed), *automaton.letters))):
        return
    states = {state for state in listed if _LIST_ITEM.fullmatch(automaton.states[state])}
    letters = {letter for letter, name in enumerate(automaton.letters) if _LIST_ITEM.fullmatch(name)}
    if states or letters:
        states -= {state for rule in automaton.rules for state in (rule.source, rule.target)}
        letters -= {rule.letter for rule in automaton.rules}
    for name in (
        *map(automaton.states.__getitem__, sorted(states)),
        *automaton.spell(tuple(sorted(letters))),
    ):
        yield f"{shown(name)} is read as one name; separate names by blanks alone", None


def _odd_letters(automaton: Automaton, alphabet: Collection[int] | None) -> dict[int, str]:
    odd, tops = {}, {"_", *automaton.symbols}
    for letter, name in enumerate(automaton.letters):
        if name.lower() in LIKE_EPSILON and name != "ε":  # as a letter, ε was quoted on purpose
            odd[letter] = f"{shown(name)} is read as a letter; write `eps` to read nothing"
        elif alphabet is not None and letter not in alphabet:
            odd[letter] = f"{shown(name)} is not in the `alphabet` line; it is added"
        elif re.fullmatch(r"\w(,\w)+", name):
            odd[letter] = f"{shown(name)} is read as one letter; write a rule for each"
        elif re.fullmatch(r"[^[]+\[[^]]+\]", name) and name.partition("[")[2][:-1] in tops:
            odd[letter] = f"{shown(name)} is read as one letter; put a blank before the [TOP]"
    return odd


def _odd_symbols(automaton: Automaton, shapes: list[Rule]) -> tuple[dict[int, str], dict[int, str]]:
    """What to say where a symbol is tested, and where it is pushed."""
    words, tested = {rule.push for rule in shapes}, {rule.top for rule in shapes}
    pushed = set(chain.from_iterable(words))
    midway = {symbol for word in words if len(word) > 2 for symbol in word[1:-1]}
    names = set(automaton.symbols)
    tops, pushes = {}, {}
    for symbol, name in enumerate(automaton.symbols):
        if symbol not in pushed:
            if symbol in tested:
                tops[symbol] = f"{shown(name)} is tested but never pushed; the empty stack is written `[_]`"
        elif name in _STACK_WORDS:
            pushes[symbol] = f"{shown(name)} is pushed as a symbol; the order is `pop push X Y`"
        elif name.lower() in LIKE_EPSILON:
            pushes[symbol] = f"{shown(name)} is pushed as a symbol; to push nothing, drop `push`"
        elif symbol not in tested and symbol in midway and name in ("#", "%"):
            pushes[symbol] = f"{shown(name)} and what follows it are pushed; a comment starts with `//`"
        elif symbol not in tested and len(name) > 1 and names.issuperset(name):
            pushes[symbol] = f"{shown(name)} is pushed as one symbol; put blanks between several"
    return tops, pushes
