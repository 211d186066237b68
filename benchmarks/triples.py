"""How many of the triples in gold trees `find triples` finds from raw text.

python benchmarks/triples.py TREEBANKS [--only en en_lg de]

A triple counts if its three words, its negation and its voice are right. English is scored on EWT's
dev set, and the others on the test sets of languages.py.
"""

import json
from collections import Counter

from common import EWT, arguments, header, row, run_measured, treebank
from languages import TREEBANKS
from raw_text import write_raw_text

FIELDS = ("subject", "verb", "object", "negated", "passive")


def triples(args, *source):
    run_measured("find", "triples", *source, "-o", path := args.work / "triples.jsonl")
    with path.open(encoding="utf-8") as lines:
        return Counter(tuple(map(json.loads(line).get, FIELDS)) for line in lines)


if __name__ == "__main__":
    args = arguments(__doc__, only=["en", "en_lg", *TREEBANKS])
    home = args.treebanks
    header("Model", "Gold triples", "Found, %", "Right, % of ours")
    for model in args.only:
        name, part = (TREEBANKS[model], "test") if model in TREEBANKS else (EWT, "dev")
        args.treebanks = next(home.rglob(name)).parent
        gold = triples(args, treebank(args, name, part))
        ours = triples(args, write_raw_text(args, name, part), "--model", model)
        shares = [f"{100 * (gold & ours).total() / each.total():.0f}" for each in (gold, ours)]
        row(model, f"{gold.total():,}", *shares)
