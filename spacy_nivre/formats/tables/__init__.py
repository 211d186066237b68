"""Tables: documents are read from them, and words and matches are written to them."""
