"""The search for a pumping argument."""
