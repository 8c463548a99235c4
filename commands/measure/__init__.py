"""Commands that run many questions."""
