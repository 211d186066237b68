"""The included models of other languages than English, from raw text, beside spaCy's pipelines.

python benchmarks/languages.py TREEBANKS [--only de es] [--text FOLDER]

TREEBANKS has the treebanks below, at any depth. With FOLDER, which has a large LANG.txt for each
language, the command is timed beside LANG_core_news_sm without its entity recognizer.
"""

from pathlib import Path

from common import arguments, header, row
from encoder import speed_beside
from raw_text import METRICS, raw_text_scores

from spacy_nivre import included

TREEBANKS = {
    "de": "UD_German-GSD",
    "es": "UD_Spanish-GSD",
    "fr": "UD_French-GSD",
    "pt": "UD_Portuguese-Bosque",
    "it": "UD_Italian-MarkIT",
    "nl": "UD_Dutch-Alpino",
    "ru": "UD_Russian-GSD",
    "sv": "UD_Swedish-Talbanken",
    "ja": "UD_Japanese-GSD",
    "zh": "UD_Chinese-GSDSimp",
}

if __name__ == "__main__":
    args = arguments(__doc__, only=[x for x in TREEBANKS if x in included.names()], text=[])
    home = args.treebanks
    header("Model", *METRICS, *["Times spaCy's speed"] * bool(args.text))
    for lang in args.only:
        args.treebanks = next(home.rglob(TREEBANKS[lang])).parent
        scores = raw_text_scores(args, lang, TREEBANKS[lang], "test")
        figures = [scores[each] for each in METRICS]
        if args.text:
            text = Path(*args.text, f"{lang}.txt").resolve()
            figures.append(speed_beside(args, lang, f"{lang}_core_news_sm", text)[1])
        row(lang, *(f"{figure:.1f}" for figure in figures))
