"""Strongly connected components, against plain reachability."""

from random import Random

from hdpda.automata.components import components


def reached(graph, roots):
    seen = set(roots)
    while fresh := {successor for node in seen for successor in graph[node]} - seen:
        seen |= fresh
    return seen


def test_components_are_the_classes_of_mutual_reachability_with_the_last_first():
    for rng in map(Random, range(200)):
        graph = [rng.choices(range(9), k=rng.randrange(3)) for _ in range(9)]
        roots = rng.choices(range(9), k=rng.randrange(4))
        done = []
        for component in components(roots, graph.__getitem__):
            onward = reached(graph, component[:1])
            assert set(component) == {node for node in onward if component[0] in reached(graph, [node])}
            done += component
            assert onward <= set(done)
        assert sorted(done) == sorted(reached(graph, roots))


def test_a_long_path_needs_no_recursion():
    assert len(list(components([5000], lambda node: [node - 1] if node else []))) == 5001
