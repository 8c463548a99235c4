"""Regular expressions and context-free grammars, and their automata."""
