"""The peak memory of `parse` on a short and a long text, whose words are ever new.

python benchmarks/memory.py MODEL TEXT COPIES...

Each copy of TEXT spells its long words in a way of its own, and shifts its rarer ideographs.
"""

import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

from common import header, row, run_measured
from files import words_in

KEPT_IDEOGRAPHS = 200


def ever_new(text, copies):
    ideographs = Counter(re.findall("[\u4e00-\u9fa0]", text)).most_common()
    rare = [ord(each) for each, _ in ideographs[KEPT_IDEOGRAPHS:]]
    for copy in range(copies):
        shifted = text.translate(dict(zip(rare, rare[copy:] + rare[:copy])))
        yield re.sub(r"\b([a-zA-Z]{3})(?=\w{4})", rf"\1{chr(ord('a') + copy)}", shifted) + "\n\n"


if __name__ == "__main__":
    model, text, *counts = sys.argv[1:]
    header("Million words", "Peak MB")
    with tempfile.TemporaryDirectory() as scratch:
        raw, parsed = Path(scratch, "text.txt"), Path(scratch, "parsed.conllu")
        for copies in map(int, counts):
            raw.write_text("".join(ever_new(Path(text).read_text("utf-8"), copies)), "utf-8")
            gigabytes = run_measured("parse", model, raw, "-o", parsed)[1]
            row(f"{words_in(parsed) / 1e6:.1f}", f"{1000 * gigabytes:.0f}")
