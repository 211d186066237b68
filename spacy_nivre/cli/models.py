"""The `models` command."""

from spacy_nivre.tasks.catalogue import models_text


def models() -> None:
    """List the models that come with the package."""
    print(models_text())
