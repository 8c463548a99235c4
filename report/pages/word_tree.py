"""The words of a refutation as a tree, with the moves that lose each."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile

from hdpda.automata.model import EPSILON, Automaton, NamedWord, Word
from hdpda.automata.runs.ropes import EMPTY
from hdpda.automata.runs.summaries import Edge, Summaries
from hdpda.provers.answer import CheckAnswer, Choice, LostOption
from hdpda.report.pages import markup

_MOST_WORDS = 40
_LONGEST = 200  # letters of a word that is run afresh against each move

Losses = Mapping[NamedWord, Sequence[LostOption]]


def losses(answer: CheckAnswer, automaton: Automaton | None) -> Losses:
    """For each word, moves of the failing choice that lose it.

    The answer names one word for each move. Given the automaton, the other pairs are tried too.
    """
    choice = answer.choice
    stem = None if choice is None else _stem(choice)
    if choice is None or stem is None:
        return dict.fromkeys((answer.words or ())[:_MOST_WORDS], ())
    named = [stem + option.loses for option in choice.options if option.loses is not None]

    def loses(option: LostOption, word: NamedWord) -> bool:
        if word[: len(stem)] != stem:
            return False
        if word[len(stem) :] == option.loses:
            return True
        if automaton is None or len(word) > _LONGEST or not set(word) <= automaton.letter_index.keys():
            return False
        return not _has_run(automaton, choice, option, tuple(map(automaton.letter_index.__getitem__, word)))

    words = list(dict.fromkeys([*named, *(answer.words or ())]))[:_MOST_WORDS]
    return {
        word: [option for option in choice.options[:_MOST_WORDS] if loses(option, word)] for word in words
    }


def _stem(choice: Choice) -> NamedWord | None:
    if choice.letter is None:
        return choice.prefix if choice.state is not None else ()
    return None if choice.prefix is None else (*choice.prefix, choice.letter)


def _has_run(automaton: Automaton, choice: Choice, option: LostOption, word: Word) -> bool:
    """Whether some accepting run on the word takes the option's rule at the choice, over any stack.

    If none does, the option loses the word however the resolver got there.
    """
    fork = len(choice.prefix or ())

    def edges(control: tuple[int, int, bool], top: int) -> Iterable[Edge]:
        position, state, taken = control
        for letter in (EPSILON, *word[position : position + 1]):
            for move in automaton.moves(state, top).get(letter, ()):
                now_taken = taken or (position == fork and move.rule == option.rule)
                yield EMPTY, (position + (letter != EPSILON), move.target, now_taken), move.write

    picks_start = choice.state is None
    if not picks_start and (choice.letter is None or option.rule not in range(len(automaton.rules))):
        return True  # a move on the end marker, about which these rules say nothing
    starts = [
        state for state in automaton.initial if not picks_start or automaton.states[state] == option.state
    ]
    goals = {(len(word), state, True) for state in automaton.final}
    return (
        Summaries(edges, goals.__contains__).shortest((0, state, picks_start) for state in starts) is not None
    )


def word_tree(answer: CheckAnswer, automaton: Automaton | None) -> str | None:
    """A nested list, in which letters without a fork between them share a node."""
    lost = losses(answer, automaton)
    if not lost:
        return None
    stem = None if answer.choice is None else _stem(answer.choice)

    def node(words: list[NamedWord], start: int) -> str:
        path = _common_prefix(words)
        if stem is not None and path[: len(stem)] == stem and (start < len(stem) or words is everything):
            path = stem
        when = "on the last of these letters" if len(path) - start > 1 else "here"
        remarks = [f'<span class="chosen">← the choice is made {when}</span>'] if path == stem else []
        if path in lost:
            remarks.append(_remark(lost[path]))
        branches: dict[str, list[NamedWord]] = {}
        for word in words:
            if len(word) > len(path):
                branches.setdefault(word[len(path)], []).append(word)
        below = "".join(node(branch, len(path)) for branch in branches.values())
        letters = f'<span class="letters">{markup.word(path[start:])}</span>'
        return f"<li>{letters} {'; '.join(remarks)}{f'<ul>{below}</ul>' if below else ''}</li>"

    everything = sorted(lost)
    left_out = len(set(answer.words or ()) - lost.keys())
    return f'<ul class="tree">{node(everything, 0)}</ul>' + (
        f"<p>And {left_out} more words.</p>" * bool(left_out)
    )


def _common_prefix(words: list[NamedWord]) -> NamedWord:
    shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*words, strict=False))
    return tuple(letters[0] for letters in shared)


def _remark(options: Sequence[LostOption]) -> str:
    moves = " and by ".join(dict.fromkeys(markup.code(option.origin or option.move) for option in options))
    fate = f', but <span class="lost">lost by {moves}</span>' if options else ""
    return f"accepted{fate}"
