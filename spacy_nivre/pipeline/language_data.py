"""What spaCy's data for a language knows of its abbreviations and contractions."""

from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

from spacy.attrs import NORM, ORTH
from spacy.util import get_lang_class

if TYPE_CHECKING:
    from spacy_nivre.training.lexical_resources import LexicalResources


def _exceptions(lang: str | None) -> dict[str, list[dict[int, str]]]:
    try:
        defaults: Any = get_lang_class(lang or "xx").Defaults
    except ImportError:  # a user's own class of language
        return {}
    return defaults.tokenizer_exceptions or {}


def resources_of(lang: str | None, given: "LexicalResources | None" = None) -> "LexicalResources":
    """Those `given`, with spaCy's abbreviations."""
    from spacy_nivre.training.lexical_resources import LexicalResources

    whole = [text for text, tokens in _exceptions(lang).items() if len(tokens) == 1]
    given, dotted = given or LexicalResources(), [text for text in whole if text.endswith(".")]
    return replace(given, abbreviations=[*dotted, *given.abbreviations])


@cache
def norms_of(lang: str) -> dict[tuple[str, ...], tuple[str | None, ...]]:
    """The tokens of each special case that sets a NORM, and their norms."""
    table: dict[tuple[str, ...], tuple[str | None, ...]] = {}
    for tokens in _exceptions(lang).values():
        forms, norms = zip(*((token[ORTH], token.get(NORM)) for token in tokens))
        if any(norm and norm != form.lower() for form, norm in zip(forms, norms)):
            table[forms] = norms
    return table
