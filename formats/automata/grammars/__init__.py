"""Context-free grammars as text, and the parser that stands for a grammar."""
