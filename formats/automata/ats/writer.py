"""Write a VPA as a nested word automaton of Ultimate's automata library (`.ats`)."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from hdpda.automata.builder import Builder, distinct_names
from hdpda.automata.classes import inferred_kinds, uses_stack
from hdpda.automata.constructions.reachable import Reachable
from hdpda.automata.errors import InputError
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Kind, Rule
from hdpda.automata.runs.summaries import GOAL, word_summaries
from hdpda.formats.automata.ats.names import UNWRITABLE, quoted
from hdpda.formats.automata.ats.reader import marked
from hdpda.formats.automata.ats.script import FIELDS
from hdpda.formats.automata.pda import rule_text
from hdpda.formats.tokens import as_it_looks, shown, token_of

_IDENTIFIER = re.compile(r"[0-9_]*[A-Za-z]\w*", re.ASCII)
_KEYWORDS = {
    *FIELDS,
    *(field for fields in FIELDS.values() for field in fields),
    *["boolean", "break", "continue", "else", "for", "int", "if", "return", "while", "true", "false"],
    *["String", "Word", "NestedWord", "LassoWord", "NestedLassoWord", "Tree"],
    *["PetriNet", "BranchingProcess", "AlternatingAutomaton", "TreeAutomaton"],
    *["places", "initialMarking", "acceptingPlaces"],
    *["transitionTable", "acceptingFunction", "isReversed", "rankedAlphabet"],
}


def write(automaton: Automaton) -> tuple[str, list[str]]:
    hidden = (name for name in automaton.letters if as_it_looks(name) != name)
    loss = "the letter {} has a hidden or decomposed character; Ultimate keeps that, but hdpda may not"
    return write_ats(automaton), [loss.format(shown(name)) for name in islice(hidden, 1)]


def write_ats(automaton: Automaton) -> str:
    """Keeps the language and the verdict, or refuses."""
    kinds = inferred_kinds(automaton)
    if kinds is None or any(rule.letter == EPSILON and (rule.pop or rule.push) for rule in automaton.rules):
        raise InputError(".ats holds only automata whose letters decide the stack move; write .pda or .jff")
    nested = automaton
    if not _pushes_its_callers(automaton):
        nested = _with_a_symbol_for_each_caller(automaton) or _with_top_in_state(automaton, kinds)
    if unwritable := next(filter(UNWRITABLE.search, nested.letters), None):
        raise InputError(f".ats has no escape for a character of the letter {shown(unwritable)}; write .pda")
    legible = (token_of(name) if UNWRITABLE.search(name) else name for name in nested.states)
    states = [quoted(name) for name in distinct_names(legible)]
    letters = [quoted(name) for name in _unmarked(nested.letters, kinds)]
    caller = {rule.push[0]: states[rule.source] for rule in nested.rules if rule.push}
    fields: dict[str, list[str]] = {field: [] for field in FIELDS["EpsilonNestedWordAutomaton"]}
    for name, kind in zip(letters, kinds, strict=True):
        fields[f"{kind.value}Alphabet"].append(name)
    fields["states"] = states
    fields["initialStates"] = [states[state] for state in nested.initial]
    fields["finalStates"] = [states[state] for state in sorted(nested.final)]
    for rule in nested.rules:
        source, target = states[rule.source], states[rule.target]
        if rule.letter == EPSILON:
            fields["epsilonTransitions"].append(f"({source} {target})")
        elif not rule.pop:
            fields[f"{kinds[rule.letter].value}Transitions"].append(
                f"({source} {letters[rule.letter]} {target})"
            )
        elif rule.top in caller:  # else nothing pushes its symbol
            fields["returnTransitions"].append(
                f"({source} {caller[rule.top]} {letters[rule.letter]} {target})"
            )
    form = "EpsilonNestedWordAutomaton" if fields["epsilonTransitions"] else "NestedWordAutomaton"
    if automaton.kinds is None and not automaton.has_epsilon and not uses_stack(automaton):
        form = "FiniteAutomaton"  # it declares no kinds, and so still combines with any VPA
        fields |= {"alphabet": fields["internalAlphabet"], "transitions": fields["internalTransitions"]}
    body = ",\n".join(_field(field, fields[field]) for field in FIELDS[form])
    title = automaton.name or ""
    title = title if _IDENTIFIER.fullmatch(title) and title not in _KEYWORDS else "automaton"
    return f"{form} {title} = (\n{body}\n);\n"


def _field(field: str, entries: list[str]) -> str:
    if field.lower().endswith("transitions") and entries:
        return f"\t{field} = {{\n" + "".join(f"\t\t{entry}\n" for entry in entries) + "\t}"
    return f"\t{field} = {{{' '.join(entries)}}}"


def _unmarked(letters: tuple[str, ...], kinds: tuple[Kind, ...]) -> Iterable[str]:
    """Drop the marks that the reader will put back: those of a name that is in several alphabets."""
    present = set(zip(letters, kinds, strict=True))
    for name, kind in zip(letters, kinds, strict=True):
        bare = name[:-1] if kind is Kind.CALL else name[1:] if kind is Kind.RETURN else name
        shared = sum((marked(bare, other), other) in present for other in Kind) > 1
        clash = (bare, Kind.CALL) in present or (bare, Kind.RETURN) in present
        yield bare if marked(bare, kind) == name and shared and not clash else name


def _pushes_its_callers(automaton: Automaton) -> bool:
    """Whether symbols and calling states match one to one, and only returns look at the top."""
    calls = {(rule.source, rule.push[0]) for rule in automaton.rules if rule.push}
    one_to_one = len(calls) == len({state for state, _ in calls}) == len({symbol for _, symbol in calls})
    return one_to_one and all(rule.top >= 0 if rule.pop else rule.top == ANY for rule in automaton.rules)


def _with_a_symbol_for_each_caller(automaton: Automaton) -> Automaton | None:
    """With the same states, if each pushes only one symbol, and only returns look at the top."""
    calls = {(rule.source, rule.push[0]) for rule in automaton.rules if rule.push}
    pushed = dict(calls)
    if len(pushed) < len(calls) or any(rule.top != ANY and not rule.pop for rule in automaton.rules):
        return None
    by_site: dict[tuple[int, int, bool], list[Rule]] = defaultdict(list)
    for rule in automaton.rules:
        by_site[rule.source, rule.top, rule.pop].append(rule)

    def rules_at(state: int, caller: int) -> list[Rule]:
        if caller == ANY:
            return [rule._replace(push=(state,) * len(rule.push)) for rule in by_site[state, ANY, False]]
        tops = () if caller == BOTTOM else (ANY, pushed[caller])
        return [rule._replace(top=caller) for top in tops for rule in by_site[state, top, True]]

    returning = {rule.source for rule in automaton.rules if rule.pop}
    reached = Reachable(automaton.initial, rules_at, returning.__contains__)
    return replace(automaton, symbols=automaton.states, rules=tuple(dict.fromkeys(reached.rules)), lines=())


def _with_top_in_state(automaton: Automaton, kinds: tuple[Kind, ...]) -> Automaton:
    """The states are the reachable modes, so the caller on the stack tells which top a return uncovers."""
    summaries = word_summaries(automaton)
    summaries.shortest(automaton.initial)
    modes = list(summaries.settled)
    callers: dict[int, dict[tuple[int, int], None]] = {}
    for mode in modes:
        for moves in automaton.moves(*mode).values():
            for move in moves:
                if len(move.write) == 2:
                    callers.setdefault(move.write[1], {})[mode] = None
    builder = Builder(automaton.letters)
    builder.initial += [builder.state((state, BOTTOM)) for state in automaton.initial]
    for state, top in modes:
        source = builder.state((state, top))
        for letter, moves in automaton.moves(state, top).items():
            for target, write, rule in moves:
                if not write:
                    for mode in callers[top]:
                        landing = builder.state((target, mode[1]))
                        builder.rule(source, letter, landing, top=builder.symbol(mode), pop=True)
                elif letter == EPSILON or kinds[letter] is not Kind.RETURN:
                    push = (builder.symbol((state, top)),) if len(write) == 2 else ()
                    builder.rule(source, letter, builder.state((target, write[-1])), push=push)
                elif GOAL in summaries.of(target, BOTTOM):
                    text = rule_text(automaton, automaton.rules[rule])
                    raise InputError(
                        f".ats has no return on the empty stack, and `{text}` is one; write .pda"
                    )
    builder.final |= {
        index for index, (state, _) in enumerate(builder.state.keys) if state in automaton.final
    }

    def name(mode: tuple[int, int]) -> str:
        state, top = mode
        return automaton.states[state] + ("" if top == BOTTOM else f"/{automaton.symbols[top]}")

    return replace(builder.build(state_name=name, symbol_name=name), name=automaton.name)
