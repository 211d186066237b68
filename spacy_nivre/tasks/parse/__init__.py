"""The work of `parse`, `find` and `convert`."""
