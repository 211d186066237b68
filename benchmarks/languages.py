"""The included models of other languages than English, from raw text, beside spaCy's pipelines.

python benchmarks/languages.py TREEBANKS [--only de es] [--peers]

TREEBANKS has the treebanks below, at any depth. With --peers, Docs are scored beside those of
spaCy's `md` pipeline, if that has UD's labels.
"""

import spacy
from common import arguments, header, read, row
from doc_scores import doc_las
from raw_text import METRICS, raw_text_scores

import spacy_nivre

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
    "pl": "UD_Polish-PUD",
    "tr": "UD_Turkish-BOUN",
    "fa": "UD_Persian-Seraji",
    "cs": "UD_Czech-CAC",
    "ar": "UD_Arabic-PUD",
    "ro": "UD_Romanian-RRT",
    "fi": "UD_Finnish-TDT",
    "da": "UD_Danish-DDT",
    "el": "UD_Greek-GUD",
    "nb": "UD_Norwegian-Bokmaal",
    "ca": "UD_Catalan-AnCora",
    "hr": "UD_Croatian-SET",
    "sr": "UD_Serbian-SET",
    "sk": "UD_Slovak-SNK",
    "sl": "UD_Slovenian-SSJ",
    "lt": "UD_Lithuanian-ALKSNIS",
    "lv": "UD_Latvian-LVTB",
    "is": "UD_Icelandic-GC",
    "he": "UD_Hebrew-IAHLTwiki",
    "hi": "UD_Hindi-PUD",
    "id": "UD_Indonesian-GSD",
    "ko": "UD_Korean-GSD",
    "uk": "UD_Ukrainian-ParlaMint",
    "vi": "UD_Vietnamese-VTB",
}
OTHER_LABELS = ("de", "zh")  # in spaCy's pipeline


def peer_of(lang):
    name = "zh_core_web_md" if lang == "zh" else f"{lang}_core_news_md"
    return name if spacy.util.is_package(name) else None


def beside_peer(args, lang):
    gold, peer = read(args, TREEBANKS[lang], *args.part), peer_of(lang)
    ours = doc_las(spacy_nivre.load(lang), gold)
    if peer and lang not in OTHER_LABELS:
        return [ours, doc_las(spacy.load(peer, exclude=["ner"]), gold)]
    return [ours, None]


if __name__ == "__main__":
    args = arguments(__doc__, only=list(TREEBANKS), part=["test"], peers=None)
    home, has_peers = args.treebanks, args.peers is not None
    more = ["LAS of Docs", "spaCy's"] * has_peers
    header("Model", *METRICS, *more)
    for lang in args.only:
        args.treebanks = next(home.rglob(TREEBANKS[lang])).parent
        scores = raw_text_scores(args, lang, TREEBANKS[lang], *args.part)
        figures = [scores[each] for each in METRICS]
        figures += beside_peer(args, lang) if has_peers else []
        row(lang, *("" if figure is None else f"{figure:.1f}" for figure in figures))
