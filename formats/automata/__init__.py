"""The file formats for automata. `registry` lists them."""
