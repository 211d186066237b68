"""`en` and `en_lg` against gold trees.

python benchmarks/english.py TREEBANKS [--part test]
"""

from itertools import product

from common import EWT, LINES, arguments, header, las, read, row
from raw_text import raw_text_scores

import spacy_nivre

if __name__ == "__main__":
    args = arguments(__doc__, part=["dev"])
    header("Model", "Data", "LAS from gold words", "LAS from raw text", "UPOS", "Lemmas")
    for model, (name, part) in product(("en", "en_lg"), [(EWT, *args.part), (LINES, "dev")]):
        scores = raw_text_scores(args, model, name, part)
        figures = [las(spacy_nivre.load(model), read(args, name, part))]
        figures += [scores[each] for each in ("LAS", "UPOS", "Lemmas")]
        row(model, f"{name}, {part}", *(f"{figure:.1f}" for figure in figures))
