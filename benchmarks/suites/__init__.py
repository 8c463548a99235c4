"""The built-in suites: each module is one, and has a function `groups`.

A `target` is the time that a job is meant to need at most, on two cores.
"""
