"""The answer of `check` as one HTML page, without scripts and without other files."""

from collections.abc import Iterator, Sequence

from hdpda.automata.errors import InputError
from hdpda.automata.model import BOTTOM, EPSILON, Automaton
from hdpda.automata.strategies.resolvers import Resolver
from hdpda.certificates.claims import HD, NOT_HD, NOT_HD_FOR_LANGUAGE, WRONG_LANGUAGE
from hdpda.formats.automata.pda import rule_text
from hdpda.formats.tokens import token_of
from hdpda.provers.answer import CheckAnswer, Choice
from hdpda.questions.resolver import find_resolver
from hdpda.report.answers.check import is_a_parsers, lost_word, parser_situation
from hdpda.report.pages import markup
from hdpda.report.pages.markup import code, text
from hdpda.report.pages.sample_run import SampleRun, sample_run
from hdpda.report.pages.word_tree import word_tree
from hdpda.report.pictures import Picture
from hdpda.report.pictures.sketch import MAX_STATES, sketch_of
from hdpda.version import __version__

_HEAD = """<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: white; max-width: 64em;
  margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.6em; overflow-wrap: anywhere } h2 { font-size: 1.2em; margin-top: 1.8em }
footer { margin-top: 3em; font-size: .85em }
</style>"""
_MEANINGS = {
    HD: "History-deterministic: every choice can be made from the letters read so far.",
    NOT_HD: "Not history-deterministic: no way of choosing, from the letters read so far, serves every word.",
    WRONG_LANGUAGE: "The automaton does not accept the given language.",
    NOT_HD_FOR_LANGUAGE: "The automaton is not history-deterministic, or does not accept the given language.",
}
_MOST_RULES, _MOST_CELLS = 60, 12
_RESOLVER_SECONDS = 10  # an HD automaton need not have one that can be found
_EXCERPT = 12  # states of a large automaton; more would shrink the labels to fit the page


def html_report(automaton: Automaton, answer: CheckAnswer, *, end_marker: bool = False) -> str:
    """One self-contained page for the answer of `check`. For `hd` it shows a run of a resolver.

    >>> import hdpda
    >>> automaton = hdpda.load("examples/palindromes.pda")
    >>> "The choice that cannot be made" in hdpda.html_report(automaton, hdpda.check(automaton))
    True
    """
    resolver = (
        _proved_resolver(automaton, end_marker) if answer.holds and not answer.resolver_conditions else None
    )
    title = text(automaton.name or "Automaton")
    run = None if resolver is None else sample_run(resolver)
    body = [f"<h1>{title}</h1>", markup.verdict(answer), *(f"<p>{line}</p>" for line in _meaning(answer))]
    body += ["<h2>The automaton</h2>", *_picture(automaton, answer, _centre(automaton, resolver, run))]
    if answer.choice is not None:
        body += ["<h2>The choice that cannot be made</h2>", *_choice(answer.choice)]
    if tree := word_tree(answer, automaton):
        body += ["<h2>Words that no resolver serves together</h2>", tree]
    if answer.resolver_conditions:
        conditions = (f"<li>{code(condition)}</li>" for condition in answer.resolver_conditions)
        body += ["<h2>How to choose</h2>", "<ul>", *conditions, "</ul>"]
    if resolver is not None and run is not None:
        body += ["<h2>A run of the resolver</h2>", *_run(resolver, run)]
    head = ["<head>", _HEAD, markup.STYLE, f"<title>{title}: {text(answer.verdict)}</title>", "</head>"]
    foot = [f'<footer class="quiet">Written by hdpda {__version__}.</footer>', "</body>", "</html>", ""]
    return "\n".join(["<!DOCTYPE html>", '<html lang="en">', *head, '<body class="hdpda">', *body, *foot])


def _proved_resolver(automaton: Automaton, end_marker: bool) -> Resolver | None:
    found = find_resolver(automaton, end_marker=end_marker, timeout=_RESOLVER_SECONDS)
    return found.resolver if found.holds else None


def _meaning(answer: CheckAnswer) -> Iterator[str]:
    if answer.verdict == HD and answer.deterministic:
        yield "Deterministic, and so history-deterministic."
    else:
        yield _MEANINGS.get(answer.verdict, "Neither proved nor refuted.")
    if answer.holds is None and answer.depth is not None:
        yield f"One resolver serves all words of up to {answer.depth} letters."
    if answer.word is not None:
        yield f"The two languages differ on {markup.word(answer.word)}."


def _centre(automaton: Automaton, resolver: Resolver | None, run: SampleRun | None) -> list[int]:
    """The states of the run, since they are what a reader looks for in the picture."""
    if resolver is None or resolver.initial is None or run is None:
        return []
    visited = (resolver.initial, *(step.move.target for step in run.steps))
    numbers = {name: state for state, name in enumerate(automaton.states)}
    return [numbers[name] for state in visited if (name := resolver.automaton.states[state]) in numbers]


def _picture(automaton: Automaton, answer: CheckAnswer, centre: Sequence[int]) -> Iterator[str]:
    counts = f"States: {len(automaton.states):,}. Stack symbols: {len(automaton.symbols):,}."
    yield f'<p class="quiet">{counts} Rules: {len(automaton.rules):,}.</p>'
    room = MAX_STATES if len(automaton.states) <= MAX_STATES else _EXCERPT
    sketch = sketch_of(automaton, answer.choice, centre, room)
    try:
        yield f"<figure>{Picture(sketch).svg()}</figure>"
    except InputError as error:
        shown = {node.state for node in sketch.nodes}
        rules = [rule for rule in automaton.rules if rule.source in shown][:_MOST_RULES]
        rest = ["…"] * (len(rules) < len(automaton.rules))
        yield "<pre>" + "\n".join([*(text(rule_text(automaton, rule)) for rule in rules), *rest]) + "</pre>"
        yield f'<p class="quiet">There is no picture: {text(error.message)}.</p>'
        return
    key = '<span class="chosen">Blue</span> rules compete with another'
    failing = '; <span class="lost">red</span> ones form the choice that fails' if answer.choice else ""
    labels = " Labels read <code>letter [top] / action</code>; ⊥ is the empty stack."
    yield f"<p>{key}{failing}.{labels * (not automaton.origins)}</p>"


def _choice(choice: Choice) -> Iterator[str]:
    if is_a_parsers(choice):
        yield f"<p>{text(parser_situation(choice))}, each step of the parser loses a word.</p>"
        steps = (
            [code(option.origin or ""), str(option.line or ""), markup.word(lost_word(choice, option))]
            for option in choice.options
        )
        yield markup.table(["step", "line", "loses"], steps)
        return
    if choice.state is None:
        yield "<p>Before the first letter, each initial state loses a word.</p>"
    else:
        when = "After a prefix too long to print"
        if choice.prefix is not None:
            when = f"After {markup.word(choice.prefix)}" if choice.prefix else "At the start"
        stack = "an empty stack" if choice.top is None else f"{code(token_of(choice.top))} on top"
        letter = "" if choice.letter is None else f", the next letter is {code(token_of(choice.letter))}"
        where = f"in state {code(token_of(choice.state))} with {stack}"
        yield f"<p>{when}, {where}{letter}. Each move loses a continuation that the automaton accepts.</p>"
    has_lines = any(option.line is not None for option in choice.options)
    rows = (
        [
            code(option.move),
            *[str(option.line or "")] * has_lines,
            code(token_of(option.state)),
            "a word too long to print" if option.loses is None else markup.word(option.loses),
        ]
        for option in choice.options
    )
    yield markup.table(["move", *["line"] * has_lines, "leads to", "loses"], rows)


def _run(resolver: Resolver, run: SampleRun) -> Iterator[str]:
    automaton = resolver.automaton
    assert resolver.initial is not None

    def rule(index: int) -> str:
        return code(automaton.origin_of(index) or rule_text(automaton, automaton.rules[index]))

    def place(state: int, stack: Sequence[int]) -> list[str]:
        names = ["⊥" if symbol == BOTTOM else token_of(automaton.symbols[symbol]) for symbol in stack]
        if len(names) > _MOST_CELLS:
            names[1 : 2 - _MOST_CELLS] = ["…"]
        cells = "".join(f'<span class="cell">{code(name)}</span>' for name in names)
        return [code(token_of(automaton.states[state])), cells]

    rows = [["", "", *place(resolver.initial, [BOTTOM])]]
    for step in run.steps:
        move = rule(step.move.rule)
        if step.declined:
            others = ", ".join(rule(other.rule) for other in step.declined[:3]) + ", …" * (
                len(step.declined) > 3
            )
            move = f'<span class="chosen">{move}</span><br><span class="quiet">and not {others}</span>'
        letter = markup.word(() if step.letter == EPSILON else automaton.spell((step.letter,)))
        rows.append([letter, move, *place(step.move.target, step.stack)])
    end = "ends in a final state" if run.accepting else "can still be continued to an accepting one"
    yield f"<p>Its run on {markup.word(automaton.spell(run.word))} {end}.</p>"
    yield markup.table(["letter", "move", "state", "stack (top at the right)"], rows)
