"""Treebanks in columns: CoNLL-U and its kin."""
