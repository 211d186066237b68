"""Trains and updates the encoder, together with the tagger and the guide that read it."""
