"""PySAT, Z3, the exact game engine, and the limits round them."""
