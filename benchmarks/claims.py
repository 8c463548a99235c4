"""The paper's pumping claims, as input for `prove`. Nothing here is an answer."""

from typing import NamedTuple


class PumpingClaim(NamedTuple):
    name: str
    statement: str  # what follows for the paper, once `claim` is proved of `language`
    claim: str
    language: str
    witness: str  # the paper's, or where it argues otherwise, the one that corresponds
    needs_witness: bool = False  # whether the statement follows only from a proof on that witness


def _longest_block(block: str, others: str) -> PumpingClaim:
    """The words on which a pushdown resolver for B_3 picks one block would form a context-free subset of this
    language. For some block, that subset holds the witness for infinitely many m. A proof on that witness
    excludes every such subset, since each split has an exponent that leaves the whole language.
    """
    return PumpingClaim(
        f"B_3-resolver-{block}",
        f"no pushdown resolver for B_3 picks the block a^{block} on a^m $ a^m $ a^m for infinitely many m",
        "not-cfl",
        f"a^i $ a^j $ a^k : {block} >= max({others})",
        "a^m $ a^m $ a^m",
        needs_witness=True,
    )


PUMPING_CLAIMS = (
    PumpingClaim(
        "B_2-not-dcfl",
        "B_2 is not deterministic context-free",
        "not-dcfl",
        "a^i $ a^j $ b^k $ : k <= max(i,j)",
        "a^m $ a^m $ b^(m+1) $",
    ),
    PumpingClaim(
        "union",
        "a^n b^n ∪ a^n b^2n is not HD: no closure under union or homomorphism",
        "not-hd-cfl",
        "a^n b^k : k = n or k = 2*n",
        "a^m b^m # b^m",
    ),
    PumpingClaim(
        "intersection",
        "a^n b^n c^n is not context-free: no closure under intersection",
        "not-cfl",
        "a^i b^j c^k : i = j and j = k",
        "a^m b^m c^m",
    ),
    PumpingClaim(
        "complement",
        "the complement of B_2 is not context-free: no closure under complement or difference",
        "not-cfl",
        "a^i $ a^j $ b^k $ : not k <= max(i,j)",
        "a^m $ a^m $ b^(m+1) $",
    ),
    PumpingClaim(
        "concatenation",
        "c a^n b^n ∪ c a^n b^2n is not HD: no closure under concatenation or star",
        "not-hd-cfl",
        "c a^n b^k : k = n or k = 2*n",
        "c a^m b^m # b^m",
    ),
    _longest_block("i", "j,k"),
    _longest_block("j", "i,k"),
    _longest_block("k", "i,j"),
)
