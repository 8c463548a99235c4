"""The checks of the proofs that `bigger` accepts every word of `smaller`."""

from hdpda.automata.classes import is_deterministic, uses_stack
from hdpda.automata.combinations.alphabets import aligned, over_common_letters
from hdpda.automata.combinations.rejected import rejected_by
from hdpda.automata.constructions.trim import trim
from hdpda.automata.games.simulation import FiniteSimulation, VisiblySimulation
from hdpda.automata.languages.bit_nfa import BitProduct
from hdpda.automata.languages.embedding import maps_into
from hdpda.automata.languages.inclusion import Product, nothing
from hdpda.automata.model import Automaton
from hdpda.certificates.documents import Document, reference, require, typed
from hdpda.certificates.games.strategies import defence_from_json
from hdpda.certificates.games.winning import check_defence
from hdpda.certificates.languages.comparisons import check_proof
from hdpda.certificates.languages.evidence import (
    antichains_from_json,
    automaton_from_json,
    invariant_from_json,
    masks_from_json,
)
from hdpda.certificates.languages.inclusion import check_antichains, check_empty, check_invariant
from hdpda.certificates.languages.regular import unfolded


def by_embedding(smaller: Automaton, bigger: Automaton, proof: Document) -> None:
    """A map of states and symbols that keeps rules, initial states and final states."""
    first, second = aligned(smaller, bigger)
    if typed(proof["trimmed"], bool):
        first = trim(first)

    def images(part: str) -> list[int | None]:
        listed, limit = typed(proof[part], list), len(getattr(second, part))
        require(len(listed) == len(getattr(first, part)), f"embedding: it is not about these {part}")
        return [None if image is None else reference(image, limit, "image") for image in listed]

    require(
        maps_into(first, second, images("states"), images("symbols")),
        "embedding: it loses a rule, an initial state or a final state",
    )


def by_invariant(smaller: Automaton, bigger: Automaton, proof: Document) -> None:
    check_invariant(Product(*determinizable(smaller, bigger)), invariant_from_json(proof))


def by_antichains(smaller: Automaton, bigger: Automaton, proof: Document) -> None:
    require(not uses_stack(smaller) and not uses_stack(bigger), "class: the automata are not both finite")
    product = BitProduct(*over_common_letters(smaller, bigger), typed(proof["backward"], bool))
    check_antichains(product, antichains_from_json(proof, smaller, bigger))


def by_masks(smaller: Automaton, bigger: Automaton, proof: Document) -> None:
    check_empty(smaller, *masks_from_json(proof))


def by_simulation(smaller: Automaton, bigger: Automaton, proof: Document) -> None:
    check_defence(VisiblySimulation(*_vpas(smaller, bigger)), defence_from_json(proof))


def by_letter_game(smaller: Automaton, bigger: Automaton, proof: Document) -> None:
    require(not uses_stack(smaller), "class: the smaller automaton is not finite")
    check_defence(FiniteSimulation(*over_common_letters(smaller, bigger)), defence_from_json(proof))


def by_emptiness(smaller: Automaton, bigger: Automaton, proof: Document) -> None:
    first, _ = over_common_letters(smaller, bigger)
    check_proof(first, nothing(first), proof["empty"])


def by_complement(smaller: Automaton, bigger: Automaton, proof: Document) -> None:
    missing = missing_words(smaller, bigger)
    check_proof(missing, nothing(missing), proof["missing"])


def by_unfolding(smaller: Automaton, bigger: Automaton, proof: Document) -> None:
    """The bigger automaton has few configurations, so it is a finite automaton in disguise."""
    finite = unfolded(bigger)
    require(finite is not None, "class: the bigger automaton has too many configurations")
    assert finite is not None
    check_proof(smaller, finite, proof["unfolded"])


def by_chain(smaller: Automaton, bigger: Automaton, proof: Document) -> None:
    first, second = over_common_letters(smaller, bigger)
    middle = automaton_from_json(proof["middle"])
    check_proof(first, middle, proof["lower"])
    check_proof(middle, second, proof["upper"])


def determinizable(smaller: Automaton, bigger: Automaton) -> tuple[Automaton, Automaton]:
    """The pair as `Product` takes it."""
    return _vpas(smaller, bigger) if uses_stack(bigger) else over_common_letters(smaller, bigger)


def missing_words(smaller: Automaton, bigger: Automaton) -> Automaton:
    """A PDA for the words of `smaller` that `bigger` rejects."""
    require(not uses_stack(smaller), "class: the smaller automaton is not finite")
    require(is_deterministic(bigger), "class: the bigger automaton is not deterministic")
    finite, dpda = over_common_letters(smaller, bigger)
    return rejected_by(dpda, finite)


def _vpas(smaller: Automaton, bigger: Automaton) -> tuple[Automaton, Automaton]:
    first, second = aligned(smaller, bigger)
    require(first.kinds is not None, "class: the two are not VPAs with the same calls and returns")
    return first, second
