"""What a dictionary of lemmas and inflections adds to a treebank."""
