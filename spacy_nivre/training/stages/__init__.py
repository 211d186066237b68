"""Trains the tokenizer and the stages before the parser, one file each."""
