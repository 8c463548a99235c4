"""The one-token game on bit matrices, for VPAs whose calls and internals test at most for the empty stack."""
