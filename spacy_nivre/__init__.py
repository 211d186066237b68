"""Fast transition-based dependency parsing for spaCy. docs/interface.md lists what is public."""

import os
import sys
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from spacy_nivre.evaluation.files import compare, evaluate
    from spacy_nivre.guides.trees.scikit import SklearnGuide
    from spacy_nivre.pipeline.component import NivreParser
    from spacy_nivre.pipeline.loading import load
    from spacy_nivre.support.errors import NivreError

__all__ = ["NivreError", "NivreParser", "SklearnGuide", "compare", "evaluate", "load"]
_HOMES = {
    "NivreError": "support.errors",
    "NivreParser": "pipeline.component",
    "SklearnGuide": "guides.trees.scikit",
    "compare": "evaluation.files",
    "evaluate": "evaluation.files",
    "load": "pipeline.loading",
}


def __getattr__(name: str) -> Any:
    # On first use, so that a worker which only fits a guide need not import spaCy.
    if name in _HOMES:
        return getattr(import_module(f"spacy_nivre.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


def _is_uncompiled(package_file: str) -> bool:
    module = os.path.join(os.path.dirname(package_file), "support", "arrays")
    return os.path.exists(f"{module}.pyx") and not any(
        os.path.exists(module + suffix) for suffix in EXTENSION_SUFFIXES
    )


def _give_way_to_installed_package() -> None:
    """Python that is started in a clone finds the source first, though it cannot run."""
    from importlib.util import module_from_spec

    specs = [PathFinder.find_spec(__name__, [folder]) for folder in sys.path]
    # An editable install of another clone has a finder of its own.
    specs += [
        finder.find_spec(__name__, None) for finder in sys.meta_path if hasattr(finder, "find_spec")
    ]
    for spec in specs:
        if spec and spec.loader and spec.origin and not _is_uncompiled(spec.origin):
            sys.modules[__name__] = package = module_from_spec(spec)
            spec.loader.exec_module(package)
            return
    clone = os.path.dirname(os.path.dirname(__file__))
    raise ImportError(f"spacy-nivre is not built for this Python: run `pip install .` in {clone}.")


if _is_uncompiled(__file__):
    _give_way_to_installed_package()
