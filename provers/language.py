"""Is the automaton HD for exactly a regular language? Inclusion and the letter game decide it."""

from typing import Any

from hdpda.automata.builder import extending, with_end_marker
from hdpda.automata.errors import InputError
from hdpda.automata.games.letter_game import LetterGame
from hdpda.automata.games.runs import InclusionGame
from hdpda.automata.languages.dfa import Dfa, dfa_of, word_outside
from hdpda.automata.languages.word_trees import LanguageTree
from hdpda.automata.model import Automaton, Word
from hdpda.automata.runs.ropes import PRINTABLE_LENGTH, items, length
from hdpda.certificates.claims import HD, NOT_HD_FOR_LANGUAGE, WRONG_LANGUAGE
from hdpda.certificates.documents import certificate
from hdpda.certificates.games.strategies import Attack, Strategy, strategy_to_json
from hdpda.certificates.hd.letter_games import language_to_json
from hdpda.engines.games.solve import solve
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.task import Task
from hdpda.runtime.progress import report

METHOD = "letter-game"
_MISSING_WORD_EFFORT = 200_000


def language_of(task: Task, finite: Automaton) -> Dfa:
    """The minimal DFA over the task's letters and then the finite automaton's, with the marker if needed."""
    if task.end_marker:
        finite = with_end_marker(extending(finite, task.original.letters).build())
        if finite.letters[-1] != task.automaton.letters[-1]:
            raise InputError(
                f"the language uses the end marker {task.automaton.letters[-1]}; rename that letter"
            )
    try:
        return dfa_of(finite, task.automaton.letters).minimal()
    except InputError as error:  # or it would seem to be about the automaton under test
        raise InputError(f"--language: {error.message}") from error


def against_language(task: Task, language: Dfa) -> CheckAnswer:
    automaton = extending(task.automaton, language.letters).build()

    def answer(claim: str, word: Word | None = None, **strategies: Strategy) -> CheckAnswer:
        evidence: dict[str, Any] = {name: strategy_to_json(strategy) for name, strategy in strategies.items()}
        details = {}
        if word is not None:
            evidence["word"] = list(automaton.spell(word))
            details["word"] = automaton.spell(tuple(letter for letter in word if letter != task.marker))
        document = certificate("language", claim, language=language_to_json(language), **evidence)
        return task.proved(METHOD, document, **details)

    outside = word_outside(automaton, language)
    if outside is not None and length(outside) <= PRINTABLE_LENGTH:
        return answer(WRONG_LANGUAGE, tuple(items(outside))).noting("the automaton accepts it, wrongly")
    if outside is not None:
        found = answer(WRONG_LANGUAGE, inclusion_game=solve(InclusionGame(automaton, language)))
        return found.noting("the automaton accepts a word outside the language, too long to print")
    strategy = solve(LetterGame(automaton, language))
    if not isinstance(strategy, Attack):
        return answer(HD, inclusion_game=solve(InclusionGame(automaton, language)), letter_game=strategy)
    lost = answer(NOT_HD_FOR_LANGUAGE, letter_game=strategy)
    report(lost)
    missing = _missing_word(task, language)
    return (
        lost
        if missing is None
        else answer(WRONG_LANGUAGE, missing).noting("the automaton rejects it, wrongly")
    )


def _missing_word(task: Task, language: Dfa) -> Word | None:
    """Breadth first through the accepted words and the language together, for a while."""
    tree = LanguageTree(task.stacks)
    queue: list[tuple[int | None, int, Word]] = [(0, 0, ())]
    seen: set[tuple[int | None, int]] = {(0, 0)}
    for node, state, word in queue:
        if state not in language.distance:
            continue
        if node is None or tree.distance(node) > language.distance[state]:
            return word + language.shortest_from(state)
        if tree.work + len(queue) + len(word) ** 2 > _MISSING_WORD_EFFORT:
            break
        for letter, after in enumerate(language.step[state]):
            if (pair := (tree.children(node).get(letter), after)) not in seen:
                seen.add(pair)
                queue.append((*pair, (*word, letter)))
    return None


def hd_for(task: Task, language: Dfa, effort: float) -> CheckAnswer | None:
    """`hd`, if this guess at the language is right and the resolver wins against it."""
    automaton = extending(task.automaton, language.letters).build()
    if word_outside(automaton, language) is not None:
        return None
    strategy = solve(LetterGame(automaton, language), budget=effort)
    if isinstance(strategy, Attack):
        return None
    inclusion = solve(InclusionGame(automaton, language))
    games = {"inclusion_game": strategy_to_json(inclusion), "letter_game": strategy_to_json(strategy)}
    return task.proved(METHOD, certificate("language", HD, language=language_to_json(language), **games))
