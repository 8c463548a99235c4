"""Naive judges that work from the definitions, and share no code with what they judge."""
