"""The one-token game on bit matrices."""
