"""Games between two runs of one PDA, each with its own stack. Nothing here solves one."""
