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

    needs_tags = component_of(nlp).trained.needed_tags
    if len(test) != 1:
        source = "tagged.conllu" if needs_tags else "text.txt"
        return f"Next, parse a file of yours:\n{command('parse', folder, source)} --show tree"
    if needs_tags:
        start, source, steps = "its gold words and gold tags", test[0], []
    else:
        start, source = "its raw text", "test-text.txt"
        steps = [f"{command('convert', *test, source)} --to text"]
    steps += [
        f"{command('parse', folder, source)} -o parsed.conllu",
        command("evaluate", *test, "parsed.conllu"),
    ]
    advice = f"Next, if these settings are final, score it on the test file, from {start}:"
    return "\n".join([advice, *steps])
