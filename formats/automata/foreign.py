"""Automata from the objects of other libraries, which are not imported: only their attributes are read."""

from collections.abc import Iterable, Iterator
from typing import Any

from hdpda.automata.builder import Builder
from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton, Kind
from hdpda.formats.automata.start_symbol import StartSymbolPda, Transition

_AALPY_KINDS = {"push": Kind.CALL, "pop": Kind.RETURN, None: Kind.INTERNAL}


def from_automata_lib(pda: Any) -> Automaton:
    """An `NPDA` or `DPDA` of automata-lib, with the same language and verdict.

    Its `acceptance_mode` is respected; the default, `both`, is final state *or* empty stack.

    >>> import hdpda
    >>> from types import SimpleNamespace as DPDA  # stands in for automata.pda.dpda.DPDA
    >>> pda = DPDA(states={"p"}, input_symbols={"a", "b"}, initial_state="p", final_states=set(),
    ...            transitions={"p": {"a": {"S": ("p", ("S", "S"))}, "b": {"S": ("p", "")}}},
    ...            initial_stack_symbol="S", acceptance_mode="empty_stack")
    >>> hdpda.run(hdpda.from_automata_lib(pda), "abb").verdict
    'accepted'
    """
    _require(
        pda, ("transitions", "initial_stack_symbol", "acceptance_mode"), "an NPDA or DPDA of automata-lib"
    )
    if pda.acceptance_mode not in ("final_state", "empty_stack", "both"):
        raise InputError(
            f"unknown acceptance mode `{pda.acceptance_mode}`; use final_state, empty_stack or both"
        )
    transitions = sorted(_transitions(pda), key=lambda t: (_name(t.source), t.letter or "", _name(t)))
    states = sorted({*pda.states, *(transition.target for transition in transitions)}, key=_name)
    return StartSymbolPda(
        states=states,
        state_name=_name,
        letters=sorted(str(letter) for letter in pda.input_symbols if letter != ""),
        initial=pda.initial_state,
        start_symbol=str(pda.initial_stack_symbol),
        transitions=transitions,
        final=() if pda.acceptance_mode == "empty_stack" else pda.final_states,
        empty_stack_accepts=() if pda.acceptance_mode == "final_state" else set(states),
    ).automaton()


def _transitions(pda: Any) -> Iterator[Transition]:
    for source, by_letter in pda.transitions.items():
        for letter, by_top in by_letter.items():
            for top, moves in by_top.items():
                if top == "":  # automata-lib would match it on the empty stack, and on a pushed ''
                    raise InputError(
                        f"state {_name(source)} tests the stack symbol ''; give that symbol a name"
                    )
                single = isinstance(moves, tuple) and len(moves) == 2 and not _is_npda(pda)
                for target, push in [moves] if single else moves:
                    yield Transition(source, str(letter) or None, (str(top),), target, tuple(map(str, push)))


def _is_npda(pda: Any) -> bool:
    """By its class, since automata-lib freezes a list of two moves into what looks like one move."""
    return any(ancestor.__name__ == "NPDA" for ancestor in type(pda).__mro__)


def from_aalpy(vpa: Any) -> Automaton:
    """A `Vpa` of AALpy, which accepts in a final state with an empty stack, as a VPA with the same language.

    AALpy takes the first transition that fits, so the result is deterministic; `warnings` names the others.

    >>> import hdpda
    >>> from aalpy.automata import Vpa
    >>> setup = {"q": (True, {"(": [("q", "push", "X")], ")": [("q", "pop", "X")]})}
    >>> brackets = hdpda.from_aalpy(Vpa.from_state_setup(setup, init_state_id="q"))
    >>> hdpda.run(brackets, "(())").verdict, hdpda.run(brackets, "(()").verdict
    ('accepted', 'rejected')
    """
    _require(vpa, ("initial_state", "input_alphabet", "call_set", "error_state"), "a Vpa of AALpy")
    kinds: dict[str, Kind] = {}
    for kind in Kind:
        _declare(kinds, getattr(vpa.input_alphabet, f"{kind.value}_alphabet"), kind)
    builder, warnings = Builder(kinds), dict[str, None]()
    # A state knows whether the stack is empty, and a symbol whether it is the lowest.
    builder.initial.append(builder.state((vpa.initial_state, True)))
    for source, (state, empty) in enumerate(builder.state.keys):
        if state.is_accepting and empty:
            builder.final.add(source)
        for name, transition in _taken_transitions(state, warnings):
            _declare(kinds, [name], _AALPY_KINDS[transition.action])
            letter, target, guard = builder.letter(name), transition.target_state, transition.stack_guard
            if transition.action == "push":
                push = (builder.symbol((guard, empty)),)
                builder.rule(source, letter, builder.state((target, False)), push=push)
            elif transition.action is None:
                builder.rule(source, letter, builder.state((target, empty)))
            elif not empty:
                for lowest in (False, True):
                    top = builder.symbol((guard, lowest))
                    builder.rule(source, letter, builder.state((target, lowest)), top=top, pop=True)
    return builder.build(
        kinds=list(kinds.values()),
        state_name=lambda key: _name(key[0].state_id) + ("" if key[1] else "+"),
        symbol_name=lambda key: _name(key[0]) + ("/_" if key[1] else ""),
        warnings=warnings,
    )


def _taken_transitions(state: Any, warnings: dict[str, None]) -> Iterator[tuple[str, Any]]:
    for letter, transitions in state.transitions.items():
        first: dict[Any, Any] = {}
        for transition in transitions:
            if transition.action not in _AALPY_KINDS:
                raise InputError(f"unknown action `{transition.action}`; use 'push', 'pop' or None")
            case = (transition.action, transition.stack_guard if transition.action == "pop" else None)
            if first.setdefault(case, transition) is transition:
                yield str(letter), transition
            else:
                place = f"from {_name(state.state_id)} on `{letter}`"
                warnings[f"AALpy takes only the first transition {place}, so a later one is dropped"] = None


def _declare(kinds: dict[str, Kind], letters: Iterable[Any], kind: Kind) -> None:
    for name in map(str, letters):
        if (earlier := kinds.setdefault(name, kind)) is not kind:
            raise InputError(f"`{name}` is among the {earlier.value}s and the {kind.value}s; keep one kind")


def _require(value: Any, attributes: Iterable[str], wanted: str) -> None:
    if not all(hasattr(value, attribute) for attribute in attributes):
        raise InputError(f"expected {wanted}, but got a {type(value).__name__}")


def _name(value: Any) -> str:
    """Like `str`, but the same in every process: the order of a set depends on string hashing."""
    if isinstance(value, set | frozenset):
        return "{" + ",".join(sorted(map(_name, value))) + "}"
    return "(" + ",".join(map(_name, value)) + ")" if isinstance(value, tuple) else str(value)
