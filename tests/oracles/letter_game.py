"""The letter game by brute force, straight from the rules. It shares nothing with the engines."""

from functools import cache

from hdpda.automata.model import ANY, BOTTOM, EPSILON


class Oracle:
    """Exact without ε-moves. With them, stacks may grow by `headroom` between two letters."""

    def __init__(self, automaton, end_marker=False, headroom=6):
        self.automaton = automaton
        self.end_marker = end_marker
        self.headroom = headroom
        self.starts = frozenset((state, ()) for state in automaton.initial)
        self.closure = cache(self._closure)
        self.after = cache(self._after)
        self.survives = cache(self._survives)

    def step(self, configuration, letter):
        state, stack = configuration
        for rule in self.automaton.rules:
            fits = rule.top in (ANY, stack[-1] if stack else BOTTOM) and (stack or not rule.pop)
            if (rule.source, rule.letter) == (state, letter) and fits:
                yield rule.target, stack[: len(stack) - rule.pop] + rule.push

    def _closure(self, configuration):
        found, limit = [configuration], len(configuration[1]) + self.headroom
        seen = set(found)
        for current in found:
            fresh = {after for after in self.step(current, EPSILON) if len(after[1]) <= limit} - seen
            seen |= fresh
            found += fresh
        return found

    def _after(self, configurations, letter):
        before = {middle for start in configurations for middle in self.closure(start)}
        return frozenset(end for middle in before for end in self.step(middle, letter))

    def accepting(self, configurations):
        return any(state in self.automaton.final for c in configurations for state, _ in self.closure(c))

    def accepts(self, word):
        reached = self.starts
        for name in word:
            reached = self.after(reached, self.automaton.letter_index[name])
        return self.accepting(reached)

    def _done(self, token):
        if token is None:
            return False
        return self.accepting([token]) if self.end_marker else token[0] in self.automaton.final

    def _answers(self, token, letter):
        return (token and self.after(frozenset([token]), letter)) or [None]

    def _survives(self, token, everyone, remaining):
        if self.accepting(everyone) and not self._done(token):
            return False
        return not (remaining and everyone) or all(
            any(self.survives(c, self.after(everyone, a), remaining - 1) for c in self._answers(token, a))
            for a in range(len(self.automaton.letters))
        )

    def least_depth(self, limit):
        """The least length at which the challenger wins, or None if it is over the limit."""
        for depth in range(limit + 1):
            if not any(self.survives(start, self.starts, depth) for start in self.starts or [None]):
                return depth
        return None

    def serves(self, words):
        """Whether one resolver serves all these words."""

        @cache
        def wins(token, rests):
            if () in rests and not self._done(token):
                return False
            return all(
                any(
                    wins(answer, frozenset(rest[1:] for rest in rests if rest[:1] == (name,)))
                    for answer in self._answers(token, self.automaton.letter_index[name])
                )
                for name in {rest[0] for rest in rests if rest}
            )

        return any(wins(start, frozenset(map(tuple, words))) for start in self.starts)
