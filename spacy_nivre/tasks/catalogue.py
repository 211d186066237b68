"""Describes the included models, from their manifests."""

from collections.abc import Iterator
from typing import Any

from wasabi import table

from spacy_nivre import included

_HEADER = ("Model", "Language", "Labels", "Size", "Score", "Licence")
_SCHEMES = {included.UD: "UD", included.SPACY: "spaCy"}


def _rows() -> Iterator[tuple[str, ...]]:
    for name in included.names():
        about = included.manifest(name)
        size = sum(path.stat().st_size for path in included.folder(name).glob("*.nivre"))
        measure, score = next(iter(about.scores["figures"].items()))
        scheme, megabytes = _SCHEMES.get(about.scheme, about.scheme), f"{size / 1e6:.1f} MB"
        yield name, about.language, scheme, megabytes, f"{score} ({measure})", about.licence


def models_text() -> str:
    lines = table(list(_rows()), header=_HEADER, max_col=80, spacing=2).strip().splitlines()
    return "\n".join(map(str.rstrip, lines))


def models_markdown() -> str:
    """The part of the manual that lists the models, their scores and their sources."""
    parts = [_markdown_table(_HEADER, *_rows())]
    for name in included.names():
        about = included.manifest(name)
        sources = [(each["name"], each["use"], _terms(each)) for each in about.sources]
        parts += [
            f"## {name}",
            f"{about.description} {about.scores['method']}",
            _markdown_table(("Measure", "Score"), *about.scores["figures"].items()),
            *(
                [_markdown_table(("Check", "Figure"), *about.checks.items())]
                if about.checks
                else ()
            ),
            _markdown_table(("Source", "Used for", "Terms"), *sources),
        ]
    return "\n\n".join(parts) + "\n"


def _terms(source: dict[str, Any]) -> str:
    links = (f"[{x}](../spacy_nivre/included/notices/{x})" for x in source.get("notices", ()))
    return "; ".join([source["terms"], *links])


def _markdown_table(header: tuple[str, ...], *rows: tuple[object, ...]) -> str:
    lines = (header, ("---",) * len(header), *rows)
    return "\n".join(f"| {' | '.join(map(str, cells))} |" for cells in lines)
