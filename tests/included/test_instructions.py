"""Every kind of CPU gives the same parse, to the byte."""

import os
import subprocess
import sys

import pytest
from helpers import read

from spacy_nivre.encoding.layers import INSTRUCTIONS
from spacy_nivre.treebank.surface import surface_of

PROGRAM = """
import sys
from spacy_nivre.encoding.layers import INSTRUCTIONS
from spacy_nivre.tasks.parse.file_parser import FileParser
text = sys.stdin.buffer.read().decode()
print(INSTRUCTIONS[-1])
for name in ("en", "de"):
    analyser = FileParser(name).analyser
    analysis = analyser.tokens(analyser.tokenizer.tokenize(text))
    print(ascii(list(map(list, analyser.columns(analysis).values()))))
    print(analysis.heads.tolist(), analysis.labels.tolist())
"""


def parsed_with(instructions):
    return subprocess.run(
        [sys.executable, "-c", PROGRAM],
        input=" ".join(surface_of(each).text for each in read()).encode(),
        env=os.environ | {"SPACY_NIVRE_INSTRUCTIONS": instructions},
        capture_output=True,
        check=True,
    ).stdout.splitlines()


@pytest.mark.parametrize("instructions", INSTRUCTIONS[1:])
def test_vectors_give_what_plain_c_does(instructions):
    (plain, *expected), (used, *found) = map(parsed_with, ("plain", instructions))
    assert (plain, used) == (b"plain", instructions.encode())
    assert found == expected
