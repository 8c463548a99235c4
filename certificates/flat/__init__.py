"""Check a resolver for a flat automaton, whose words and stacks are blocks of symbolic length."""
