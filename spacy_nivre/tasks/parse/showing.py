"""The writers of `--show`, which draw trees for a person to look at."""

from collections.abc import Callable, Iterable

from spacy_nivre.evaluation.text_tree import text_tree
from spacy_nivre.formats.contract import Output
from spacy_nivre.formats.streams import open_output
from spacy_nivre.formats.text import html
from spacy_nivre.support.errors import check_choice
from spacy_nivre.treebank.batch import Batch

VIEWS = TREE, DISPLACY = ("tree", "displacy")


def writer_of_view(view: str) -> Callable[[Iterable[Batch], Output], None]:
    check_choice("--show", view, VIEWS)
    return _write_trees if view == TREE else html.write


def _write_trees(batches: Iterable[Batch], output: Output) -> None:
    with open_output(output.path) as file:
        for number, sentence in enumerate(each for batch in batches for each in batch.sentences()):
            file.write(("\n" * (number > 0) + text_tree(sentence)).encode())
