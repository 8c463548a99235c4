"""A ledger in a file, from which a search resumes.

Its proofs were checked before they were written. Checking them again would take about as long as the search
did, so a digest guards them against damage instead. `verify` checks them all in the final certificate.
"""

import hashlib
import json
import os
from collections.abc import Sequence

from hdpda.automata.blocks.language import BlockLanguage
from hdpda.automata.errors import InputError
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import Automaton
from hdpda.certificates.documents import Document, InvalidCertificate
from hdpda.certificates.sizes.minimal import checked_automaton
from hdpda.certificates.sizes.problem import question_of
from hdpda.certificates.sizes.refutations import Refutation, refutation_from_json, refutation_to_json
from hdpda.certificates.sizes.stand_in import stand_in
from hdpda.encoder.minimize.formula import ENCODINGS
from hdpda.encoder.minimize.space import Shape
from hdpda.encoder.minimize.target import GeneralTarget, Target
from hdpda.engines.aids import AIDS
from hdpda.engines.minimize.ledger import Inquiry, Ledger, Task
from hdpda.formats.automata.pda import write_pda
from hdpda.formats.documents import check_header, load_document, save_document

FORMAT = "hdpda-checkpoint"
VERSION = 1

_ADVICE = "name another file, or delete this one to start afresh"
_WORDING = {"plain": "encoding", "symmetry": "symmetry breaking", "letters": "alphabet"}


class Checkpoint:
    def __init__(self, path: str) -> None:
        self._path = path
        self._content: Document = {}
        if os.path.exists(path) and os.path.getsize(path):
            document = load_document(path)
            check_header(document, FORMAT, VERSION, path)
            self._content = {
                key: document[key] for key in document if key not in ("format", "version", "digest")
            }
            if document.get("digest") != _digest(self._content):
                raise InputError(f"this checkpoint was changed after it was written; {_ADVICE}", path)

    @property
    def resumes(self) -> bool:
        return bool(self._content)

    @property
    def encoding(self) -> int:
        """A search stays with the formulas that its proofs are about."""
        stored = self._content["question"]["encoding"] if self._content else None
        return stored if stored in ENCODINGS else ENCODINGS[-1]

    def stand_in(self, subject: Automaton | str) -> tuple[list[Document] | None, Automaton | str]:
        """The reduction that the search began with, and where it leads."""
        reduction = self._content.get("reduction")
        try:
            return reduction, stand_in(subject, reduction)
        except InvalidCertificate:
            raise self._other_question("language") from None

    def restore(self, ledger: Ledger) -> None:
        content = self._content
        if not content:
            return
        for key, value in _question(ledger).items():
            if content["question"][key] != value:
                raise self._other_question(key)
        ledger.search_seconds, ledger.check_seconds = content["seconds"]
        if content["automaton"] is not None:
            ledger.evidence = content.get("evidence")
            ledger.best = checked_automaton(ledger.problem, content["automaton"], AIDS, ledger.evidence)
            ledger.best_method = content["method"]
        ledger.packings = {Shape(*shape): failed for *shape, failed in content.get("packings", ())}
        inquiries = (_inquiry_from_json(row, ledger.problem.target.letters) for row in content["shapes"])
        ledger.inquiries = {inquiry.shape: inquiry for inquiry in inquiries}

    def save(self, ledger: Ledger) -> None:
        letters = ledger.problem.target.letters
        content = {
            "question": _question(ledger),
            "reduction": ledger.reduction,
            "automaton": ledger.best and write_pda(ledger.best),
            "evidence": ledger.evidence,
            "method": ledger.best_method,
            "seconds": [ledger.search_seconds, ledger.check_seconds],
            "packings": [[*shape, failed] for shape, failed in ledger.packings.items()],
            "shapes": [_inquiry_to_json(inquiry, letters) for inquiry in ledger.inquiries.values()],
        }
        save_document(
            {"format": FORMAT, "version": VERSION, "digest": _digest(content), **content}, self._path
        )

    def _other_question(self, key: str) -> InputError:
        cause = f"this checkpoint is from another question: its {_WORDING.get(key, key)} differs"
        return InputError(f"{cause}; {_ADVICE}", self._path)


def _question(ledger: Ledger) -> Document:
    return question_of(ledger.problem, ledger.asked) | {
        "language": _digest_of_language(ledger.problem.target)
    }


def _inquiry_to_json(inquiry: Inquiry, letters: Sequence[str]) -> Document:
    cases = (*(task.case for task in inquiry.tasks), *inquiry.refuted)
    row = refutation_to_json(Refutation(inquiry.shape, inquiry.words, cases), letters)
    return row | {"efforts": [task.effort for task in inquiry.tasks], "spent": inquiry.spent}


def _inquiry_from_json(row: Document, letters: Sequence[str]) -> Inquiry:
    stored, efforts = refutation_from_json(row, letters), row["efforts"]
    tasks = list(map(Task, stored.cases, efforts))
    return Inquiry(stored.shape, stored.words, tasks, list(stored.cases[len(efforts) :]), row["spent"])


def _digest_of_language(target: Target | GeneralTarget) -> str:
    source = target.source
    if isinstance(source, BlockLanguage):
        return _digest([source.blocks, source.condition])
    table = source.step if isinstance(source, Dfa) else (source.initial, source.rules)
    return _digest([table, sorted(source.final), [kind.value for kind in target.kinds or ()]])


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
