"""The rules of the games played on automata. Nothing here solves one."""
