"""Puts an included model's terms and credits in a pipeline's `meta`.

`spacy package` takes a wheel's licence from `license`, and its README from `sources`, `performance`
and `notes`. What is added to them is marked, so that it can go when the model does.
"""

import re
from typing import Any

from spacy.language import Language

from spacy_nivre import included

_MARK = "nivre_model"  # a key of each source that is added
_LICENCE = "{licence} (spacy-nivre's model {name})"
_LICENCES = re.compile(r"[^;\s][^;]* \(spacy-nivre's model \S+\)(?:; )?")
_OPENS, _CLOSES = "<!-- spacy-nivre's credits -->", "<!-- end of spacy-nivre's credits -->"
_NOTES = re.compile(rf"\s*{_OPENS}.*?{_CLOSES}", re.DOTALL)
_PARSER_SCORES = ("dep_", "sents_", "speed")


def credit(nlp: Language, *models: str | None) -> None:
    """Credits these included models, in place of any that were credited before.

    None stands for a model of the user's own. The pipeline's own terms and sources stay.
    """
    meta, names = nlp.meta, sorted(set(filter(None, models)))
    licences = [_LICENCE.format(licence=included.manifest(x).licence, name=x) for x in names]
    licence, sources = meta.get("license") or "", meta.get("sources") or []
    sources = sources if isinstance(sources, list) else [sources]
    own_sources = [each for each in sources if not (isinstance(each, dict) and _MARK in each)]
    if not names and own_sources == sources:
        return
    # Scores from before the model came are another parser's.
    if meta.get("performance") and not all(each in licence for each in licences):
        scores = meta["performance"].items()
        meta["performance"] = {key: x for key, x in scores if not key.startswith(_PARSER_SCORES)}
    meta["license"] = "; ".join(filter(None, [*licences, _LICENCES.sub("", licence).strip("; ")]))
    meta["sources"] = own_sources + [source for name in names for source in _sources(name)]
    own_notes = _NOTES.sub("", meta.get("notes") or "")
    meta["notes"] = "\n\n".join(filter(None, [own_notes, *map(_notes, names)]))
    for key in ("sources", "notes"):
        if not meta[key]:
            del meta[key]


def credited(nlp: Language) -> list[str]:
    """The included models that the pipeline credits."""
    sources = nlp.meta.get("sources") or ()
    marks = {each.get(_MARK) for each in sources if isinstance(each, dict)}
    return [name for name in included.names() if name in marks] if marks else []


def _sources(name: str) -> list[dict[str, Any]]:
    sources = included.manifest(name).sources
    return [{"name": each["name"], "license": each["terms"], _MARK: name} for each in sources]


def _notes(name: str) -> str:
    about = included.manifest(name)
    return "\n\n".join(
        [
            _OPENS,
            "### Terms of the parser",
            f"The parser is spacy-nivre's model `{name}`, or is adapted from it. That model is "
            f"under {about.licence}, and was made from these sources:",
            "\n".join(f"- {x['name']}. Terms: {x['terms']}." for x in about.sources),
            *(f"```text\n{text}```" for text in included.notices(name).values()),
            _CLOSES,
        ]
    )
