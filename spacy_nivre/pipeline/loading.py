"""Opens a trained pipeline by the name that a command was given."""

import re
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

from spacy_nivre import included
from spacy_nivre.config.saved_pipeline import FACTORY, TOKENIZER, damaged_file
from spacy_nivre.pipeline.component import NivreParser
from spacy_nivre.support.errors import InputError, NivreError


def component_of(nlp: Language) -> NivreParser:
    for _, pipe in reversed(nlp.pipeline):
        if isinstance(pipe, NivreParser):
            return pipe
    raise NivreError(f"the pipeline has no {FACTORY}. Make one with `spacy-nivre train`.")


def _included(name: str) -> Language:
    path = included.folder(name) / included.TOKENIZER_FILE
    config = {"nlp": {"tokenizer": {"@tokenizers": TOKENIZER}}} if path.exists() else {}
    nlp: Any = spacy.blank(included.manifest(name).language, config=config)
    if config:
        nlp.tokenizer.from_disk(path)
    nlp.add_pipe(FACTORY, config={"model": name})
    return nlp


def load(name: str | Path) -> Language:
    """Open a whole pipeline: a tokenizer, and a parser that also gives sentences, tags and lemmas.

    Args:
        name: An included model, such as "en", or a trained pipeline's folder or package.
            `spacy-nivre models` lists the included ones.

    Returns:
        The spaCy pipeline.

    Raises:
        NivreError: If there is no such pipeline, or it is damaged.
    """
    if included.is_included(name):
        return _included(str(name))
    if re.fullmatch("[a-z]{2,3}", str(name)) and not Path(name).exists():
        raise NivreError(
            f"there is no pipeline {name!r}, and the included ones are "
            f"{', '.join(included.names())}. {included.ANY_LANGUAGE} parses any language roughly. "
            "For a better parse, train one with `spacy-nivre train TREEBANK OUT_DIR "
            f"--from {included.ANY_LANGUAGE} --lang {name}`."
        )
    try:
        return spacy.load(name)
    except NivreError:
        raise
    except Exception as error:  # a damaged file can make spaCy's readers raise anything
        if damaged := damaged_file(Path(name)):
            raise InputError(
                damaged, None, "this file is damaged. Copy or train it again."
            ) from None
        cause = f"cannot be opened as a spaCy pipeline. {str(error).strip()}"
        raise InputError(name, None, cause) from None
