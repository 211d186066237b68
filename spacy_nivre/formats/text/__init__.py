"""Raw text, plain or marked up."""
