"""The tables of subword vectors that come with the package.

A model names its table and does not copy it. So a released table is never changed or removed: a
better one gets a new name, and a folder beside it.
"""

import json
import zlib
from functools import cache
from pathlib import Path

import numpy as np

from spacy_nivre.encoding.subwords import Subwords
from spacy_nivre.support.errors import MissingPart, check_choice

DEFAULT_TABLE = "xlm-r-1"
ARRAYS = ("buckets", "fingerprints", "costs", "codes", "levels")
CHECKSUMS_FILE = "checksums.json"
HOME = Path(__file__).parent.parent / "included"
_BLOCK = 4096  # bytes


def table_names() -> list[str]:
    return sorted({path.parent.name for path in HOME.glob("*/*.npy")})


@cache
def vector_table(name: str) -> Subwords:
    check_choice("table of vectors", name, table_names())
    try:
        expected = json.loads((HOME / name / CHECKSUMS_FILE).read_bytes())
        files = [HOME / name / f"{each}.npy" for each in ARRAYS]
        for file in files:
            if not file.stat().st_size or checksum(file) != expected[file.name]:
                raise ValueError(f"{file.name} is cut short or altered")
        return Subwords(*(np.load(file, mmap_mode="r") for file in files))
    except (OSError, ValueError, LookupError, TypeError) as error:
        cause = f"the table of vectors is damaged ({error}). Install spacy-nivre again."
        raise MissingPart(f"{HOME / name}: {cause}") from None


def checksum(file: Path) -> int:
    """The CRC-32 of each block's 64-bit sum, and of the bytes after the last whole block.

    Every start pays for this, and a CRC of all the bytes is slower.
    """
    content = np.memmap(file, np.uint8, "r")
    end = len(content) - len(content) % _BLOCK
    sums = content[:end].view("<u8").reshape(-1, _BLOCK // 8).sum(axis=1)
    return zlib.crc32(sums.tobytes() + content[end:].tobytes())
