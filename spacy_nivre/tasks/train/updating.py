"""The work of `train --from`: a trained pipeline learns from further sentences."""

from collections.abc import Sequence
from pathlib import Path

from spacy_nivre.features.language import DOC_ATTRIBUTES
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.ud_folders import split_of
from spacy_nivre.pipeline.corrections import usable
from spacy_nivre.pipeline.examples import add_attributes
from spacy_nivre.pipeline.learning import NOT_UPDATABLE, adapt
from spacy_nivre.pipeline.loading import component_of, load
from spacy_nivre.support.errors import NivreError
from spacy_nivre.tasks.scoring import dev_report
from spacy_nivre.tasks.train.next_step import next_step
from spacy_nivre.tasks.train.saving import check_destination, check_not_a_treebank, save_pipeline
from spacy_nivre.treebank.partial import NO_HEAD, is_partial


def update_pipeline(
    source: str,
    inputs: Sequence[str],
    folder: Path,
    reader: Reader,
    dev: str | None = None,
    jobs: int | None = None,
) -> str:
    """Saves an updated copy of the pipeline `source`, and returns a report."""
    nlp, split = load(source), split_of(inputs, dev, None)
    component = component_of(nlp)
    before = component.trained
    if not component.is_trainable:
        raise NivreError(NOT_UPDATABLE.format(name=repr(source)))
    check_not_a_treebank(folder, [inputs, dev])
    check_destination(nlp, folder)
    sentences = usable(reader.read_partial(split.train), before)
    held_out = list(reader.read_trees(split.dev))
    if not sentences:
        raise NivreError("no word here has a head or a tag, so there is nothing to learn.")
    if not before.finds_tags(sentences):
        raise NivreError(f"{source!r} reads tags, and these sentences have none.")
    add_attributes(nlp, sentences + held_out, [x for x in before.inputs if x in DOC_ATTRIBUTES])
    scores = [dev_report(nlp, held_out, "Dev before").partition("\n")[0]] if held_out else []
    adapt(component, sentences, held_out, jobs)
    save_pipeline(nlp, folder)
    n_arcs = sum(head != NO_HEAD for each in sentences for head in each.heads or ())
    learnt = f"{n_arcs:,} arcs" if n_arcs else f"the tags of {len(sentences):,} sentences"
    report = [f"Updated {source} with {learnt}, and saved the pipeline in {folder}."]
    if new := sorted(set(component.trained.parser.arc_labels) - set(before.parser.arc_labels)):
        report.append(f"New labels: {', '.join(new)}.")
    if whole := [each for each in sentences if not is_partial(each)]:
        old, now = (model.judge(whole)[1].mean() for model in (before, component.trained))
        report.append(
            f"In the whole trees among them, {now:.1%} of arcs are right: {old:.1%} were."
        )
    scores += [dev_report(nlp, held_out, "Dev")] if held_out else []
    return "\n".join([*report, *scores, "", next_step(nlp, folder, split.test)])
