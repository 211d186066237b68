"""Comparing strings."""


def shared_start(first: str, second: str) -> int:
    """How many characters both start with."""
    differing = (place for place, (a, b) in enumerate(zip(first, second)) if a != b)
    return next(differing, min(len(first), len(second)))
