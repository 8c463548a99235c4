"""The paper's automata, random families, benchmark suites and their runner."""
