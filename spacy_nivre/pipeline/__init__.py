"""spaCy's side: the component, the tokenizer, Docs to arrays and back, and loading."""
