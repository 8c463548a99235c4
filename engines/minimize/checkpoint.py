"""A ledger in a file, from which a search resumes.

Its proofs were checked before they were written. Checking them again would take about as long as the search
did, so a digest guards them against damage instead. `verify` checks them all in the final certificate.
"""

import hashlib
import json
import os
from dataclasses import replace

from hdpda.automata.blocks.language import BlockLanguage
from hdpda.automata.errors import InputError
from hdpda.automata.languages.dfa import Dfa
from hdpda.certificates.documents import Document
from hdpda.certificates.sizes.minimal import checked_automaton
from hdpda.certificates.sizes.problem import question_of
from hdpda.certificates.sizes.refutations import Refutation, refutation_from_json, refutation_to_json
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
    """Fills the ledger from the file, if there is one."""

    def __init__(self, path: str, ledger: Ledger) -> None:
        self._path = path
        self._ledger = ledger
        self._language = _digest_of_language(ledger.problem.target)
        if os.path.exists(path) and os.path.getsize(path):
            document = load_document(path)
            check_header(document, FORMAT, VERSION, path)
            self._restore(document)

    @property
    def _question(self) -> Document:
        return question_of(self._ledger.problem, self._ledger.asked) | {"language": self._language}

    def save(self) -> None:
        ledger = self._ledger
        content = {
            "question": self._question,
            "automaton": ledger.best and write_pda(ledger.best),
            "evidence": ledger.evidence,
            "method": ledger.best_method,
            "seconds": [ledger.search_seconds, ledger.check_seconds],
            "packings": [[*shape, failed] for shape, failed in ledger.packings.items()],
            "shapes": list(map(self._inquiry_to_json, ledger.inquiries.values())),
        }
        save_document(
            {"format": FORMAT, "version": VERSION, "digest": _digest(content), **content}, self._path
        )

    def _restore(self, document: Document) -> None:
        content = {key: part for key, part in document.items() if key not in ("format", "version", "digest")}
        if document.get("digest") != _digest(content):
            raise InputError(f"this checkpoint was changed after it was written; {_ADVICE}", self._path)
        ledger, encoding = self._ledger, content["question"]["encoding"]
        if encoding in ENCODINGS:  # its proofs are about those formulas, so the search stays with them
            ledger.problem = replace(ledger.problem, encoding=encoding)
        for key, value in self._question.items():
            if content["question"][key] != value:
                cause = f"this checkpoint is from another question: its {_WORDING.get(key, key)} differs"
                raise InputError(f"{cause}; {_ADVICE}", self._path)
        ledger.search_seconds, ledger.check_seconds = content["seconds"]
        if content["automaton"] is not None:
            ledger.evidence = content.get("evidence")
            ledger.best = checked_automaton(ledger.problem, content["automaton"], AIDS, ledger.evidence)
            ledger.best_method = content["method"]
        ledger.packings = {Shape(*shape): failed for *shape, failed in content.get("packings", ())}
        ledger.inquiries = {
            inquiry.shape: inquiry for inquiry in map(self._inquiry_from_json, content["shapes"])
        }

    def _inquiry_to_json(self, inquiry: Inquiry) -> Document:
        cases = (*(task.case for task in inquiry.tasks), *inquiry.refuted)
        row = refutation_to_json(Refutation(inquiry.shape, inquiry.words, cases), self._question["letters"])
        return row | {"efforts": [task.effort for task in inquiry.tasks], "spent": inquiry.spent}

    def _inquiry_from_json(self, row: Document) -> Inquiry:
        stored, efforts = refutation_from_json(row, self._question["letters"]), row["efforts"]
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
