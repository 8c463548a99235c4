"""The game with the stack's contents all but ignored: a quick way to a win for the resolver.

Exact frames differ in countless ways that her strategy never meets. Here all frames of a region in which the
same states can still accept are one, and he wins in it whatever he wins in any of them. That only helps him,
so her wins hold. Often a single relation is left, a simulation. One poor push would spoil it for all, so she
forgoes a push unless each group keeps a state from which she answers all his returns.
"""

from hdpda.engines.tokens.matrices.frames import Frame, Frames, Stage
from hdpda.engines.tokens.matrices.groups import Groups
from hdpda.engines.tokens.matrices.memo import Meter
from hdpda.engines.tokens.matrices.regions import Region, Won


class BlindFrames(Frames):
    def __init__(self, groups: Groups, regions: list[Region], meter: Meter) -> None:
        self._by_prospects: dict[tuple[Region, Won], Frame] = {}
        super().__init__(groups, regions, meter, any_top=True)

    def _callee(self, region: Region, exits: Won, seed: Frame | None, depth: int) -> Frame:
        for slot, matrix in zip(region.exits, exits, strict=False):
            shape = region.shapes[slot]
            unreached = (shape.full_row ^ region.reached[slot]).to_bytes(shape.row_bytes, "little")
            if unreached not in shape.split(matrix):
                return self.hopeless(region)
        won = self._with_exits(region, region.blank, exits)
        # He beats the stuck resolver from just the states that can still accept.
        prospects = tuple(
            [m >> shape.states * shape.stride for m, shape in zip(won, region.shapes, strict=True)]
        )
        frame = self._by_prospects.get((region, prospects))
        if frame is None:
            frame = self._frame(region, Stage(won, won, None, None), depth)
            self._by_prospects[region, prospects] = frame
        elif changed := [slot for slot, matrix in enumerate(won) if matrix & ~frame.won[slot]]:
            self._grow(frame, [a | b for a, b in zip(won, frame.won, strict=True)], changed, None)
        return frame
