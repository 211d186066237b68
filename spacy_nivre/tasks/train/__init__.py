"""The work of `train` and of the studies."""
