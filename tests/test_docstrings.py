"""What `help()` and the code tell a newcomer."""

import inspect
import re

import pytest
from helpers import ROOT

import spacy_nivre

METHODS = "__call__ pipe initialize explain k_best calibrate to_bytes from_bytes to_disk from_disk"
PUBLIC = [getattr(spacy_nivre.NivreParser, name) for name in METHODS.split()]
PUBLIC += [spacy_nivre.evaluate, spacy_nivre.compare, spacy_nivre.SklearnGuide]


@pytest.mark.parametrize("function", PUBLIC, ids=lambda function: function.__name__)
def test_help_gives_the_arguments_the_result_and_the_errors(function):
    signature = inspect.signature(function)
    wanted = [*signature.parameters.keys() - {"self"}, "Raises"]
    wanted += ["Returns"] * (signature.return_annotation is not None)
    assert [name for name in wanted if not re.search(rf"\s{name}:", function.__doc__)] == []


def test_every_module_and_class_says_what_it_is():
    for path in (ROOT / "spacy_nivre").rglob("*.py*"):
        if path.suffix in (".py", ".pyx"):
            text = path.read_text("utf-8")
            assert text.startswith('"""'), path
            assert re.findall(r'^(?:cdef )?class .*:\n(?!    """)', text, re.MULTILINE) == [], path
