"""Evidence and its checkers: the code that a verdict trusts. It imports none of our searches."""
