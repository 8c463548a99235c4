"""The ways of proving or refuting history-determinism. `portfolio` lists them."""
