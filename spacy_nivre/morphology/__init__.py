"""Multiword tokens, case, tags and lemmas."""
