"""Our own searches. None is trusted: what they find goes to a checker in `certificates`."""
