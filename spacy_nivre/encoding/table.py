"""The tables of subword vectors that come with the package.

A model names its table and does not copy it. So a released table is never changed or removed: a
better one gets a new name, and a folder beside it.
"""

from functools import cache
from pathlib import Path

import numpy as np

from spacy_nivre.encoding.subwords import Subwords
from spacy_nivre.support.errors import InputError, check_choice

DEFAULT_TABLE = "xlm-r-1"
ARRAYS = ("buckets", "fingerprints", "costs", "codes", "levels")
HOME = Path(__file__).parent.parent / "included"


def table_names() -> list[str]:
    return sorted(path.parent.name for path in HOME.glob("*/codes.npy"))


@cache
def vector_table(name: str) -> Subwords:
    check_choice("table of vectors", name, table_names())
    try:
        return Subwords(*(np.load(HOME / name / f"{each}.npy", mmap_mode="r") for each in ARRAYS))
    except (OSError, ValueError, EOFError) as error:
        cause = f"the table of vectors is damaged ({error}). Install spacy-nivre again."
        raise InputError(HOME / name, None, cause) from None
