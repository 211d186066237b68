from collections.abc import Sequence

from spacy_nivre.transitions.projectivize import Label

class Deprojectivizer:
    def __init__(self, labels: Sequence[Label]) -> None: ...
