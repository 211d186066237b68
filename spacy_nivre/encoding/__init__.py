"""From words to vectors: the table of subwords, and the layers of the recurrent encoder."""
