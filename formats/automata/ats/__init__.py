"""Scripts of Ultimate's automata library."""
