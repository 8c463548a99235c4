"""The immutable model, its semantics and its constructions."""
