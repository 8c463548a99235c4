"""The structure of flat automata: their words and stacks, as blocks of symbolic length."""
