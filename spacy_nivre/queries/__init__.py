"""Searches of parsed sentences: patterns in Grew's notation, and the named ones."""
