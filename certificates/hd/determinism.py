"""Check that an automaton without ε-moves has no choice to resolve, rule against rule."""

from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Rule
from hdpda.certificates.documents import Document, InvalidCertificate, require


def replay(automaton: Automaton, document: Document) -> None:
    require(document["claim"] == "hd", "claim: determinism proves `hd`")
    require(len(automaton.initial) <= 1, "start: there are several initial states")
    groups: dict[tuple[int, int], list[Rule]] = {}
    for rule in automaton.rules:
        require(rule.letter != EPSILON, "class: the automaton has ε-moves")
        groups.setdefault((rule.source, rule.letter), []).append(rule)
    for (state, letter), rules in groups.items():
        if len(rules) > 1 and _offer_a_choice(rules, len(automaton.symbols)):
            raise InvalidCertificate(
                f"choice: {automaton.states[state]} has two on {automaton.letters[letter]}"
            )


def _offer_a_choice(rules: list[Rule], symbols: int) -> bool:
    untested = [rule for rule in rules if rule.top == ANY]
    by_top: dict[int, list[Rule]] = {top: [] for top in range(BOTTOM, symbols)} if len(untested) > 1 else {}
    for rule in rules:
        if rule.top != ANY:
            by_top.setdefault(rule.top, []).append(rule)
    for top, tested in by_top.items():
        firing = [rule for rule in untested + tested if not (rule.pop and top == BOTTOM)]
        if len({(rule.target, rule.push if rule.pop else (top, *rule.push)) for rule in firing}) > 1:
            return True
    return False
