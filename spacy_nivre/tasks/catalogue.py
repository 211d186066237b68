"""Describes the included models, from their manifests."""

from collections.abc import Iterator
from textwrap import fill

from wasabi import table

from spacy_nivre import included

_HEADER = ("Model", "Language", "Labels", "Size", "Score", "Licence")
_SCHEMES = {included.UD: "UD", included.SPACY: "spaCy", included.TIGER: "spaCy"}
_PEERS = ("UDPipe 1", "Stanza")
_WIDTH = 100
_NOTICE = """\
The code of spacy-nivre is under the MIT licence, in LICENSE. Each included model is under the
licence that is named below. CC BY-SA 4.0 is at https://creativecommons.org/licenses/by-sa/4.0/.
If you pass a model on, keep its licence, its credits, and the notices that they name.

A model holds the vocabulary of its training data and weights learnt from that data, but none of
its sentences. Model-labelled trees are a teacher model's, and no person has checked them."""


def _megabytes(name: str) -> str:
    size = sum(path.stat().st_size for path in included.folder(name).glob("*.nivre"))
    return f"{size / 1e6:.1f}"


def _headline(about: included.Manifest) -> tuple[str, float]:
    """The first of its measures, and that score."""
    return next(iter(about.scores["figures"].items()))


def _rows() -> Iterator[tuple[str, ...]]:
    for name in included.names():
        about = included.manifest(name)
        measure, score = _headline(about)
        scheme, size = _SCHEMES.get(about.scheme, about.scheme), f"{_megabytes(name)} MB"
        yield name, about.language, scheme, size, f"{score} ({measure})", about.licence


def models_text() -> str:
    lines = table(list(_rows()), header=_HEADER, max_col=80, spacing=2).strip().splitlines()
    return "\n".join(map(str.rstrip, lines))


def models_markdown() -> str:
    """The manual's table of models."""
    header = ("Model", "Language", "Test set", "LAS", *_PEERS, "MB", "Weak at")
    rows: list[tuple[str, ...]] = [header, ("---",) * len(header)]
    for name in included.names():
        about = included.manifest(name)
        measure, score = _headline(about)
        language, test_set = about.description.partition(",")[0], measure.partition(",")[0]
        las = str(score) + "†" * (about.scheme != included.UD)
        peers = (str(about.scores.get("published", {}).get(peer, "–")) for peer in _PEERS)
        rows.append(
            (f"`{name}`", language, test_set, las, *peers, _megabytes(name), about.weakness)
        )
    return "".join(f"| {' | '.join(cells)} |\n" for cells in rows)


def notice_text() -> str:
    """The file NOTICE: each model's credits, and then the texts that their terms require."""
    parts, notices = [_NOTICE], dict[str, str]()
    for name in included.names():
        about = included.manifest(name)
        parts += [_heading(f"The model {name}, under {about.licence}"), _wrapped(about.description)]
        for source in about.sources:
            files = "".join(f" See {file}, below." for file in source.get("notices", ()))
            credit = f"- {source['name']}. Use: {source['use']}. Terms: {source['terms']}.{files}"
            parts.append(_wrapped(credit, "  "))
        notices |= included.notices(name)
    for file, text in sorted(notices.items()):
        parts += [_heading(file), text.strip("\n")]
    return "\n\n".join(parts) + "\n"


def _heading(title: str) -> str:
    return f"\n{title}\n{'=' * len(title)}"


def _wrapped(text: str, indent: str = "") -> str:
    """Addresses stay whole."""
    return fill(
        text, _WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
