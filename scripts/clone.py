"""For the scripts that change an included model."""

from pathlib import Path

from spacy_nivre import included

ROOT = Path(__file__).resolve().parents[1]


def use_models_of_clone() -> None:
    """After a plain `pip install .`, they would otherwise change the installed copies."""
    included.HOME = ROOT / "spacy_nivre" / "included"
