"""Check the evidence for verdicts about general PDAs: strategies in the games of `automata.games`."""

from hdpda.automata.builder import extending
from hdpda.automata.games.letter_game import LetterGame
from hdpda.automata.games.runs import ForkGame, InclusionGame
from hdpda.automata.languages.credit import low_language
from hdpda.automata.languages.dfa import Dfa, dfa_of_words
from hdpda.automata.model import Automaton, NamedWord
from hdpda.automata.runs.membership import accepts
from hdpda.certificates.documents import Document, reference, require, typed
from hdpda.certificates.games.strategies import attack_from_json, defence_from_json
from hdpda.certificates.games.winning import check_attack, check_defence


def replay_words(automaton: Automaton, document: Document) -> None:
    """The words are accepted, and the challenger wins the letter game with them alone."""
    require(document["claim"] == "not-hd", "claim: a set of words proves `not-hd`")
    words = [_word(word) for word in typed(document["words"], list)]
    for word in words:
        require(accepts(automaton, word), f"words: the automaton rejects {list(word)}")
    game = LetterGame(automaton, dfa_of_words(words, automaton.letters))
    check_attack(game, attack_from_json(document["letter_game"]))


def replay_credit(automaton: Automaton, document: Document) -> None:
    """The challenger wins the letter game with a regular part of the language."""
    require(document["claim"] == "not-hd", "claim: a lost letter game proves `not-hd`")
    language = low_language(automaton, typed(document["height"], int))
    check_attack(LetterGame(automaton, language), attack_from_json(document["letter_game"]))


def replay_no_fork(automaton: Automaton, document: Document) -> None:
    require(document["claim"] == "hd", "claim: the lack of a fork proves `hd`")
    check_defence(ForkGame(automaton), defence_from_json(document["fork_game"]))


def replay_language(automaton: Automaton, document: Document) -> None:
    """A claim about the automaton and the DFA in the certificate."""
    language, claim = language_from_json(document["language"]), document["claim"]
    automaton = extending(automaton, language.letters).build()
    require(automaton.letters == language.letters, "language: its letters do not start with the automaton's")
    if claim == "wrong-language" and "word" not in document:
        check_attack(InclusionGame(automaton, language), attack_from_json(document["inclusion_game"]))
    elif claim == "wrong-language":
        word = _word(document["word"])
        inside = language.after(automaton.letter_index[name] for name in word) in language.final
        require(accepts(automaton, word) != inside, "word: the two languages agree on it")
    elif claim == "not-hd-for-language":
        check_attack(LetterGame(automaton, language), attack_from_json(document["letter_game"]))
    else:
        require(claim == "hd", "claim: it is `hd`, `wrong-language` or `not-hd-for-language`")
        check_defence(InclusionGame(automaton, language), defence_from_json(document["inclusion_game"]))
        check_defence(LetterGame(automaton, language), defence_from_json(document["letter_game"]))


def _word(value: object) -> NamedWord:
    return tuple(typed(name, str) for name in typed(value, list))


def language_to_json(language: Dfa) -> Document:
    step = [list(row) for row in language.step]
    return {"letters": list(language.letters), "step": step, "final": sorted(language.final)}


def language_from_json(document: Document) -> Dfa:
    letters, rows = _word(document["letters"]), typed(document["step"], list)
    require(
        rows and all(len(typed(row, list)) == len(letters) for row in rows), "language: it is not complete"
    )
    step = tuple(tuple(reference(target, len(rows), "state") for target in row) for row in rows)
    final = frozenset(reference(state, len(rows), "state") for state in typed(document["final"], list))
    return Dfa(letters=letters, step=step, final=final)
