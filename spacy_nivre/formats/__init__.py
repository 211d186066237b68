"""Readers and writers. `contract.py` says what a format is."""
