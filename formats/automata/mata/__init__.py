"""Mata's `.mata`."""
