"""PDAs as JFLAP and automata-lib define them, translated without a change of language or verdict.

Their stack starts with one symbol that can be popped, and a transition may pop several. A state of ours is
(their state, base, held), and their stack is, from the top: `held`, our stack, `base`.

- `base` is the start symbol while that is the lowest, so no ε-move has to push it. If the empty stack
  accepts, it is the lowest symbol whatever that is, so the move that pops it knows that the stack is empty.
- `held` has the symbols that were popped to see whether a longer pop applies. Such an ε-move is the only move
  of its mode and stays within one configuration of theirs, so it is neither a choice nor a trailing ε-move.

Each of their moves is then one move of ours after forced ones, and the two letter games are the same.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from hdpda.automata.builder import Builder
from hdpda.automata.errors import InputError
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton
from hdpda.formats.text import MAX_RULES

Symbols = tuple[str, ...]  # the top comes first


class Transition(NamedTuple):
    source: Hashable
    letter: str | None
    pop: Symbols
    target: Hashable
    push: Symbols
    line: int | None = None


class _Control(NamedTuple):
    state: Hashable
    base: Symbols  # at most one
    held: Symbols = ()


@dataclass(frozen=True, kw_only=True)
class StartSymbolPda:
    states: Sequence[Hashable]
    state_name: Callable[[Any], str]
    letters: Sequence[str]
    initial: Hashable
    start_symbol: str
    transitions: Sequence[Transition]
    final: Collection[Hashable]
    empty_stack_accepts: Collection[Hashable] = ()  # the states in which it does

    def automaton(self) -> Automaton:
        translation = _Translation(self, start_is_stacked=False)
        if self.start_symbol in translation.builder.symbol.index:
            translation = _Translation(self, start_is_stacked=True)
        return translation.finish()


class _Translation:
    def __init__(self, pda: StartSymbolPda, start_is_stacked: bool) -> None:
        self._pda = pda
        self._start_is_stacked = start_is_stacked  # whether it is ever above the base
        self._written = 0
        self.builder = Builder(pda.letters)
        self._leaving: dict[Hashable, list[Transition]] = {}
        for transition in pda.transitions:
            self._leaving.setdefault(transition.source, []).append(transition)
        pushed = (symbol for transition in pda.transitions for symbol in transition.push)
        self._pushed = list(filter(self._can_be_on_top, dict.fromkeys(pushed)))
        self._explore()

    def _can_be_on_top(self, symbol: str) -> bool:
        return self._start_is_stacked or symbol != self._pda.start_symbol

    def _explore(self) -> None:
        """From the initial state first; the states that it does not reach are kept as well."""
        controls, seen, done = self.builder.state.keys, set(), 0
        for state in (self._pda.initial, *self._pda.states):
            if state not in seen:
                self.builder.state(_Control(state, (self._pda.start_symbol,)))
            while done < len(controls):
                seen.add(controls[done].state)
                self._translate(controls[done])
                done += 1

    def _translate(self, control: _Control) -> None:
        leaving, held = self._leaving.get(control.state, []), control.held
        if self._pda.empty_stack_accepts and not control.base:  # their stack is empty
            self._on_the_bottom(control, leaving)
            return
        deeper = {
            t.pop[len(held)]: t.line
            for t in leaving
            if len(t.pop) > len(held) + 1
            and t.pop[: len(held)] == held
            and self._can_be_on_top(t.pop[len(held)])
        }
        for transition in leaving:
            pop = transition.pop
            if pop[: len(held)] != held[: len(pop)]:
                continue
            if len(pop) > len(held):
                self._on_the_bottom(control, [transition])
                if len(pop) == len(held) + 1 and pop[-1] not in deeper and self._can_be_on_top(pop[-1]):
                    self._add(control, transition, self.builder.symbol(pop[-1]), True, transition.push)
                continue
            tops = [ANY]
            if deeper:
                tops = [BOTTOM, *(self.builder.symbol(name) for name in self._pushed if name not in deeper)]
            for top in tops:
                self._add(control, transition, top, False, transition.push + held[len(pop) :])
        for name, line in deeper.items():
            source, holding = self.builder.state(control), control._replace(held=(*held, name))
            top = self.builder.symbol(name)
            self.builder.rule(source, EPSILON, self.builder.state(holding), top=top, pop=True, line=line)

    def _on_the_bottom(self, control: _Control, transitions: Iterable[Transition]) -> None:
        """With our stack empty all of theirs is known, and the move decides the new base."""
        stack = control.held + control.base
        for transition in transitions:
            if stack[: len(transition.pop)] == transition.pop:
                after = transition.push + stack[len(transition.pop) :]
                tracked = self._pda.empty_stack_accepts or after[-1:] == (self._pda.start_symbol,)
                above, base = (after[:-1], after[-1:]) if tracked else (after, ())
                self._add(control, transition, BOTTOM, False, above, base)

    def _add(
        self,
        control: _Control,
        transition: Transition,
        top: int,
        pop: bool,
        push: Symbols,
        base: Symbols | None = None,
    ) -> None:
        self._written += 1 + len(push) // 4
        if self._written > MAX_RULES:
            raise InputError(
                f"this would take more than the limit of {MAX_RULES:,} rules; trim the automaton"
            )
        builder = self.builder
        builder.rule(
            builder.state(control),
            EPSILON if transition.letter is None else builder.letter(transition.letter),
            builder.state(_Control(transition.target, control.base if base is None else base)),
            top=top,
            pop=pop,
            push=tuple(map(builder.symbol, reversed(push))),
            line=transition.line,
        )

    def finish(self) -> Automaton:
        pda, builder = self._pda, self.builder
        first: dict[Hashable, _Control] = {}
        for number, control in enumerate(builder.state.keys):
            first.setdefault(control.state, control)
            if control.state in pda.final or (control.state in pda.empty_stack_accepts and not control.base):
                builder.final.add(number)
        builder.initial = [0]

        def name(control: _Control) -> str:
            """A state's first copy keeps its name."""
            base = "" if control.base == first[control.state].base else f"/{''.join(control.base) or '_'}"
            return pda.state_name(control.state) + base + ("+" + "".join(control.held)) * bool(control.held)

        return builder.build(state_name=name)
