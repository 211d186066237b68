"""What it costs when the same text is typed in another way: LAS from raw text, and its changes.

python benchmarks/typed_text.py PIPELINE DEV.conllu
"""

import argparse
import re
import textwrap
import unicodedata
from dataclasses import replace
from random import Random

from common import header, row

import spacy_nivre
from spacy_nivre.evaluation.scores import score_parse
from spacy_nivre.features.normal_forms import normal_form
from spacy_nivre.formats.reader import Reader
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.training.augmentation.typed_text import Page, Written, title
from spacy_nivre.treebank.batch import Paragraph
from spacy_nivre.treebank.surface import opens_paragraph, running_text, surface_of

FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}


def with_invisible_marks(form):
    marks = Random(form).choices(["\xad", "\u200b", "\u200e", ""], k=2)
    return form[:3] + marks[0] + form[3:] + marks[1] if form.isalpha() else form


SPELLINGS = {
    "curly quotes": lambda form: form.replace("'", "’").replace('"', "”"),
    "straight quotes": lambda form: re.sub("[“”„«»]", '"', re.sub("[‘’]", "'", form)),
    "decomposed accents": lambda form: unicodedata.normalize("NFD", form),
    "invisible marks": with_invisible_marks,
    "ligatures": lambda form: form.replace("fi", "ﬁ").replace("fl", "ﬂ"),
    "full-width forms": lambda form: form.translate(FULL_WIDTH),
    "capitals": str.upper,
    "lower case": str.lower,
    "Title Case": title,
}
LAYOUTS = {
    "no-break spaces": lambda text: re.sub(r"(?<=\w\w\w) ", "\xa0", text),
    "wrapped at 72": lambda text: textwrap.fill(
        text, 72, break_long_words=False, break_on_hyphens=False
    ),
}


def respelt(sentence, spell):
    surface, forms, gaps, multiword = surface_of(sentence), [], [], {}
    for token, first, end in surface.tokens:
        words = [spell(word) for word in sentence.forms[first:end]]
        if spell is title:
            words[1:] = map(str.lower, words[1:])
        if end - first > 1:
            is_spelt = "".join(sentence.forms[first:end]) == token
            multiword[first] = ("".join(words) if is_spelt else spell(token), end)
        forms += words
        gaps += [""] * (end - first - 1) + [" " * surface.spaces[end - 1]]
    surroundings = sentence.surroundings._replace(opens="newpar" * opens_paragraph(sentence))
    return replace(
        sentence,
        forms=forms,
        gaps=gaps,
        multiword=multiword,
        origin=None,
        surroundings=surroundings,
    )


def las(nlp, gold, lay_out=str):
    paragraphs = [Paragraph(lay_out(text) + " ", "newpar") for text in running_text(gold)]
    parsed = FileParser(nlp).text_sentences(paragraphs)
    # The scorer matches the words of a multiword token by their spelling.
    return score_parse(*([respelt(each, normal_form) for each in side] for side in (gold, parsed)))[
        "las"
    ]


def boundaries_found(nlp, gold):
    """Recall and precision, with one sentence a line and no final mark."""
    page = Page.of([[Written.of(each).without_final_mark().followed_by("\n") for each in gold]])
    right = set(page.starts[page.firsts].tolist())
    found = {sentence[0].idx for sentence in nlp(page.text).sents}
    return 100 * len(right & found) / len(right), 100 * len(right & found) / len(found)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pipeline")
    parser.add_argument("dev")
    args = parser.parse_args()
    nlp, gold = spacy_nivre.load(args.pipeline), list(Reader().read(args.dev))
    plain = las(nlp, gold)
    header("Typed with", f"Change from {plain:.2f} LAS")
    for name, spell in SPELLINGS.items():
        row(name, f"{las(nlp, [respelt(each, spell) for each in gold]) - plain:+.2f}")
    for name, lay_out in LAYOUTS.items():
        row(name, f"{las(nlp, gold, lay_out) - plain:+.2f}")
    print(
        "\nOne sentence a line: recall {:.1f}, precision {:.1f}".format(
            *boundaries_found(nlp, gold)
        )
    )
