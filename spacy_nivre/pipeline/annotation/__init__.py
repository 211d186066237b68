"""From Docs to a model's arrays, and back."""
