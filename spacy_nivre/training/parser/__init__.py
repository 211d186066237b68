"""Trains the parser's guide."""
