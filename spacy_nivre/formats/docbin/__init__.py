"""DocBins, spaCy's files of Docs."""
