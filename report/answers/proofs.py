"""Pumping and rotation arguments, as a reader would write them."""

from collections.abc import Iterator

from hdpda.automata.blocks.pumping import Witness, marker_for
from hdpda.formats.blocks.arithmetic import with_single_blanks
from hdpda.formats.blocks.language import letter_text, parse_language, parse_witness, run_text, shape_text
from hdpda.questions.prove import ProofAnswer
from hdpda.questions.rotation import RotationAnswer
from hdpda.report.console import table, word_text

_WORDS_SHOWN = 20

_CLASSES = {
    "not-cfl": "context-free",
    "not-dcfl": "deterministic context-free",
    "not-hd-cfl": "history-deterministic context-free",
}
_CONSEQUENCES = {
    "language": "L",
    "complement": "the complement of L",
    "prefixes": "{{ p {marker} q : p and pq are in L }}",
    "prefixes-of-complement": "{{ p {marker} q : neither p nor pq is in L }}",
    "quotient": "{{ p {marker} q : {ended} and pq are in L }}",
    "quotient-then-complement": "{{ p {marker} q : {ended} is in L, and pq is not }}",
    "quotient-of-complement": "{{ p {marker} q : neither {ended} nor pq is in L }}",
    "quotient-of-complement-then-language": "{{ p {marker} q : pq is in L, and {ended} is not }}",
}


def proof_lines(answer: ProofAnswer) -> Iterator[str]:
    if not (answer.claim and answer.language and answer.route and answer.witness):
        yield "No proof was found. That says nothing against the claim."
        return
    language = parse_language(answer.language)
    marker = marker_for(language)
    witness = parse_witness(answer.witness, (*language.letters, marker))
    ended = f"p {answer.suffix or ''}".strip()
    target = _CONSEQUENCES[answer.route].format(marker=letter_text(marker), ended=ended)
    yield f"L = {{ {with_single_blanks(answer.language)} }} is not {_CLASSES[answer.claim]}."
    if answer.route != "language":
        yield f"If it were, {target} would be context-free,"
        if answer.suffix:
            yield f"since the automaton can keep on its stack whether it would accept {answer.suffix} next,"
        yield f"and so would K, its words of the shape {shape_text(witness)}."
    else:
        yield f"If it were, K, its words of the shape {shape_text(witness)}, would be context-free."
    yield f"Let m >= {witness.least_m} be a pumping length of K. The witness {answer.witness} is in K."
    if answer.marked is None:
        yield "Split it as uvwxy, with |vx| >= 1 and |vwx| <= m."
    else:
        yield f"Mark the letters of {_blocks_text(witness, answer.marked)}."
        yield "By Ogden's lemma, split it as uvwxy, with a marked letter in vx and at most m in vwx."
    yield "In each case that this allows, some u v^e w x^e y is not in K:"
    rows = [
        (f"vx lies in {_blocks_text(witness, case.blocks)}", f"e = {' or '.join(map(str, case.exponents))}")
        for case in answer.cases or ()
    ]
    fixed = ", or meets a block of fixed length" if len(witness.growing) < len(witness.runs) else ""
    yield from (f"  {line}" for line in table([(f"v or x spans two blocks{fixed}", "e = 2"), *rows]))


def _blocks_text(witness: Witness, blocks: tuple[int, ...]) -> str:
    """A block's number is given where its letter does not identify it."""

    def text(block: int) -> str:
        run = witness.runs[block]
        return run_text(run) + (f" (block {block + 1})" if witness.letters.count(run.letter) > 1 else "")

    return " and ".join(map(text, blocks))


def rotation_lines(answer: RotationAnswer) -> Iterator[str]:
    if answer.words is None:
        return
    restriction = " without ε-moves" if answer.epsilon == 0 else ""
    yield f"Every HD or deterministic PDA{restriction} for this language has"
    yield f"  modes >= {answer.modes}, that is states × (stack symbols + 1), and so"
    yield f"  size >= {answer.size}, that is states + stack symbols."
    if not answer.words:
        yield "No periodic word has all its prefixes extend to accepted words, so the bound is trivial."
        return
    yield "Its runs on these periodic words cannot make their steps with fewer modes:"
    for word in answer.words[:_WORDS_SHOWN]:
        yield f"  {word_text(word.stem) + ' ' if word.stem else ''}({word_text(word.loop)})^ω"
    if len(answer.words) > _WORDS_SHOWN:
        yield f"  and {len(answer.words) - _WORDS_SHOWN} more, which --json lists"
