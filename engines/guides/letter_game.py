"""Play the letter game against the proof's DFA by safe answers, and leave each silence by a shortest way."""

from collections.abc import Iterator

from hdpda.automata.builder import extending
from hdpda.automata.games.letter_game import LetterGame
from hdpda.automata.games.rules import Challenge, Control, Step
from hdpda.automata.model import BOTTOM, Automaton, Move
from hdpda.certificates.documents import Document, InvalidCertificate
from hdpda.certificates.games.strategies import defence_from_json
from hdpda.certificates.games.winning import stays_safe
from hdpda.certificates.hd.letter_games import language_from_json
from hdpda.engines.guides.guide import Guide


class LetterGameGuide(Guide):
    def __init__(self, automaton: Automaton, proof: Document) -> None:
        language = language_from_json(proof["language"])
        self._game = game = LetterGame(extending(automaton, language.letters).build(), language)
        self._frames = defence_from_json(proof["letter_game"]).frames
        self._control: Control = game.start
        self._cells = [(0, BOTTOM)]  # the game's stack, with the frame at each height
        if 0 in language.distance:
            self._take(self._safe(0, game.opening(BOTTOM))[0])
        super().__init__(automaton, next(iter(self._control[1:]), None))

    def moves(self, state: int, letter: int) -> Iterator[Move]:
        game, referee = self._game, self._control[2]
        if letter not in game.letters_after(referee):
            return iter(())
        frame, top = self._cells[-1]
        self._take(
            self._safe(frame, game.round(state, top, referee)[game.letters_after(referee).index(letter)])[0]
        )
        while game.is_silent(self._control):
            for step in self._way_out():
                self._take(step)
        return self.route(self.stack, letter, self._control[1], [symbol for _, symbol in self._cells])

    def _safe(self, frame: int, challenge: Challenge) -> list[Step]:
        return [answer[0] for answer in challenge if stays_safe(self._frames, self._frames[frame], answer)]

    def _frame_after(self, frame: int, write: tuple[int, ...]) -> int:
        return self._frames[frame].links[write] if len(write) == 2 else frame

    def _take(self, step: Step) -> None:
        (self._control, write), (frame, _) = step, self._cells.pop()
        self._cells += zip((frame, self._frame_after(frame, write)), write, strict=False)

    def _way_out(self) -> list[Step]:
        """Steps that end with a pop, or with the letter read."""
        paths: dict[tuple[Control, int, int], list[Step]] = {(self._control, *self._cells[-1]): []}
        queue = list(paths)
        for place in queue:
            control, frame, top = place
            for after, write in self._safe(frame, self._game.challenges(control, top)[0]):
                path = [*paths[place], (after, write)]
                if not write or not self._game.is_silent(after):
                    return path
                if (onward := (after, self._frame_after(frame, write), write[-1])) not in paths:
                    paths[onward] = path
                    queue.append(onward)
        raise InvalidCertificate("progress: no safe way reads the letter")
