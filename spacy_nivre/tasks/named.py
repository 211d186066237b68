"""A pipeline as a command names it. spaCy is slow to import, so that waits until it is needed."""

import traceback
from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy_nivre import english
from spacy_nivre.model.text_parsing import Parsed, parse_paragraphs, parse_tokens
from spacy_nivre.support.errors import InputError
from spacy_nivre.support.files import refuse_to_replace
from spacy_nivre.treebank.conll import SentenceError
from spacy_nivre.treebank.conversion import Writable
from spacy_nivre.treebank.raw_text import Paragraph
from spacy_nivre.words.tokenizer import tokenize

if TYPE_CHECKING:
    from spacy.language import Language


def import_code(code: Path | None) -> None:
    """Runs the user's file of registered functions."""
    if code is None:
        return
    if not code.is_file():
        raise InputError(code, None, "there is no such file.")
    from spacy.util import import_file

    try:
        import_file("user_code", code)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if Path(frame.filename).name == code.name]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        raise InputError(code, line, f"{type(error).__name__}: {error}") from None


def check_output(output: str | Path, pipeline: str, code: Path | None = None) -> None:
    """Refuses an output that would replace a file of the pipeline, or the user's code."""
    folder = Path(pipeline)
    parts = [path.parent for path in folder.glob("*/model.nivre")] if folder.is_dir() else []
    own = [folder / name for name in ("config.cfg", "meta.json", "tokenizer", "vocab")]
    refuse_to_replace(output, [*own, *parts, code])


class NamedPipeline:
    """A pipeline that a worker can open for itself, after it has run the user's code."""

    def __init__(self, name: str, code: Path | None = None) -> None:
        import_code(code)
        self.name, self.code = name, code
        self._cutter = english.cutter(name) if english.is_included(name) else None
        # Now, so that a bad name fails at once, and forked workers share one copy.
        if self._cutter:
            english.model(name)
        else:
            self.nlp  # noqa: B018

    @cached_property
    def nlp(self) -> "Language":
        from spacy_nivre.pipeline.loading import load

        return load(self.name)

    def parse_text(self, paragraphs: Sequence[Paragraph], format: str) -> Parsed | None:
        if self._cutter:
            parser = partial(parse_tokens, english.model(self.name))
            return parse_paragraphs(partial(tokenize, self._cutter), parser, paragraphs, format)
        from spacy_nivre.tasks.text_parsing import text_parse

        return text_parse(self.nlp, paragraphs, format)

    def parse_treebank(
        self, part: Any, fill: bool
    ) -> tuple[Sequence[Writable], list[SentenceError]]:
        from spacy_nivre.tasks.treebank_parsing import parse_part

        return parse_part(self.nlp, part, fill)

    def __reduce__(self) -> tuple[Any, ...]:
        return NamedPipeline, (self.name, self.code)
