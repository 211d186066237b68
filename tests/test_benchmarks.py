"""The benchmarks take hours, but a name that they can no longer import shows at once."""

import ast
from importlib import import_module

import pytest
from helpers import ROOT


@pytest.mark.parametrize("script", sorted(ROOT.glob("benchmarks/*.py")), ids=lambda x: x.name)
def test_what_a_script_imports_from_the_package_exists(script):
    for node in ast.walk(ast.parse(script.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("spacy_nivre"):
            for name in node.names:
                assert hasattr(import_module(node.module), name.name) or import_module(
                    f"{node.module}.{name.name}"
                )
