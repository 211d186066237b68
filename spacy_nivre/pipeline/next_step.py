"""The command that `train` suggests when it has finished."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from spacy.language import Language

from spacy_nivre.pipeline.loading import component_of


def next_step(nlp: Language, folder: Path, test: Sequence[str]) -> str:
    def command(*words: object) -> str:
        plain = [f"./{word}" if word.startswith("-") else word for word in map(str, words)]
        return f"  spacy-nivre {shlex.join(plain)}"

    if len(test) == 1:
        parse, score = command("parse", folder, *test), command("evaluate", *test)
        advice = "Next, if these settings are final, score it on the test file:"
        return f"{advice}\n{parse} -o parsed.conllu\n{score} parsed.conllu"
    source = "tagged.conllu" if component_of(nlp).trained.needed_tags else "text.txt"
    return f"Next, parse a file of yours:\n{command('parse', folder, source)} --show tree"
