"""The answer to each question, as text."""
