"""The one-token game on VPAs: evidence and words from its strategies."""
