"""The `tree` command."""

from typing import Annotated

from spacy_nivre.cli import common
from spacy_nivre.model.tree_view import tree_drawing, tree_rows, tree_text
from spacy_nivre.pipeline.loading import component_of, load
from spacy_nivre.support.files import write_text
from spacy_nivre.tasks.user_code import check_output, import_code


def tree(
    model: common.Model,
    output: Annotated[
        str,
        common.option(
            "Where to write; - is standard output. A .svg file gets a drawing.", "--output", "-o"
        ),
    ] = "-",
    code: common.Code = None,
) -> None:
    """Print the decision trees that a model has learnt.

    The config decision-tree gives such a model, and so do the guides tree and decision-tree.

    To see the tree of a sentence, use parse --show tree.
    """
    check_output(output, model, code)
    import_code(code)
    rows = tree_rows(component_of(load(model)).trained)
    write_text(output, tree_drawing(rows) if output.lower().endswith(".svg") else tree_text(rows))
