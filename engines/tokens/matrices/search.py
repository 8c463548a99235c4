"""Three searches in turns: each coarser one can only prove that the resolver wins, but does so far sooner."""

from hdpda.automata.errors import TooLargeError
from hdpda.engines.tokens.matrices.blind import BlindFrames
from hdpda.engines.tokens.matrices.frames import Frames
from hdpda.engines.tokens.matrices.groups import Groups
from hdpda.engines.tokens.matrices.memo import Meter
from hdpda.engines.tokens.matrices.regions import regions_of

_FIRST_TURN = 20_000  # steps
_STEPS_PER_RULE = 10  # more for the first turn
_FINER_SHARE = 0.5  # of the turn of the search before
_MOST_EXIT_BYTES = 100_000_000  # in the matrices of one return, for all its links


def winning_frames(groups: Groups, meter: Meter) -> Frames:
    """Frames that the resolver holds, or exact ones in which she loses. Raises `TooLargeError` if neither."""
    regions = regions_of(groups, meter)
    sites = [site for region in regions for site in region.sites]
    searches: list[Frames] = []
    if sites:
        searches.append(BlindFrames(groups, regions, meter))
    if any(len(site.symbols) > 1 for site in sites):
        searches.append(Frames(groups, regions, meter, any_top=True))
    sizes = (len(s.symbols) ** 2 * (40 + sum(c.moves[0].bytes for c in s.returns)) for s in sites)
    if max(sizes, default=0) <= _MOST_EXIT_BYTES:
        searches.append(Frames(groups, regions, meter, any_top=False))
    turn = float(_FIRST_TURN + _STEPS_PER_RULE * len(groups.vpa.rules))
    while searches:
        share = turn
        for frames in list(searches):
            won = frames.winner(share)
            if won or (won is False and not frames.any_top):
                return frames
            if won is False:
                searches.remove(frames)
            else:
                share *= _FINER_SHARE
        turn *= 1.5
    raise TooLargeError
