"""More training data than the treebank has."""
