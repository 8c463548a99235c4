"""Runs and stacks: what a configuration can reach, and on which words."""
