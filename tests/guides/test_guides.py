"""What every guide must do."""

from dataclasses import replace

import numpy as np
import pytest
import spacy
from helpers import DEV, TRAIN, halves, instances_of, is_tree, las, read, run, with_parser
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import MultinomialNB

from spacy_nivre import SklearnGuide
from spacy_nivre.config.blocks import make_settings
from spacy_nivre.decoding.engine import Classifier
from spacy_nivre.guides.memory.memory import Memory
from spacy_nivre.guides.registry import GUIDES
from spacy_nivre.guides.svm.kernel import Kernel
from spacy_nivre.guides.svm.linear import Linear
from spacy_nivre.guides.trees.divided import Divided
from spacy_nivre.guides.trees.tree import Tree
from spacy_nivre.model import storage
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.model.explanation import explain_sentence
from spacy_nivre.support.parallel import workers
from spacy_nivre.training.stage_order import train_model
from spacy_nivre.transitions.registry import SYSTEMS

# The encoder is not fitted to instances, and has its own tests in training/test_encoder.py.
FITTED = [guide for guide in GUIDES if not guide.reads_vectors]
VARIANTS = {
    **{guide.name: guide() for guide in FITTED},
    **{f"solver {n}": Linear("one-against-all", n) for n in (0, 1, 2, 3, 5, 6, 7)},
    "one-against-one": Linear("one-against-one"),
    "rbf": Kernel("rbf", gamma=0.05, cost=5, threshold=200),
    "divided twice": Divided(Divided("perceptron", "CPOS LEFT 0", 80), threshold=200),
    "gain-ratio tree": Tree(order="gain-ratio", depth=2, min_leaf=300, force_root=True),
    "overlap": Memory("overlap", "gain-ratio", 1, "majority"),
    "logistic": SklearnGuide(LogisticRegression()),
    "forest": SklearnGuide(RandomForestClassifier(10)),
    "bayes": SklearnGuide(MultinomialNB(alpha=0.1)),
}
every_guide = pytest.mark.parametrize("guide", VARIANTS.values(), ids=VARIANTS)
every_name = pytest.mark.parametrize("name", [guide.name for guide in FITTED])


def parser_with(guide, sentences=None, **options):
    return train_model(
        sentences or read(), make_settings({"guide": guide, "tagger": "doc", **options})
    )


@every_guide
def test_learns_saves_and_explains(guide):
    parser = parser_with(guide)
    copy = storage.loads(storage.dumps(parser))
    assert parse_with(copy, read(DEV)) == parse_with(parser, read(DEV))
    assert las(copy, read(DEV)) > 45
    analysis, _ = copy.judge(read(DEV)[:1])
    steps = explain_sentence(copy, analysis, 0, read(DEV)[0].forms, top=3)
    assert all(step.reasons for step in steps if step.scores)


@every_guide
def test_one_class_two_classes_and_unseen_values(guide):
    known, new = halves(instances_of(read(), guide=guide))
    unseen = np.full_like(new.values[:3], 987_654_321)
    for classes in ([2], [1, 3]):
        scorer = guide.fit(known.take(np.flatnonzero(np.isin(known.classes, classes))))
        assert set(scorer.predict(unseen)) <= set(classes)
        assert np.isfinite(scorer.scores(unseen)).all()
        test = new.take(np.flatnonzero(np.isin(new.classes, classes)))
        assert (scorer.predict(test.values) == test.classes).mean() > 0.8


@every_guide
def test_an_illegal_best_move_is_passed_over(guide):
    parser, part = parser_with(guide, read()[:30]), instances_of(read()[:30], guide=guide)
    always_reduce = guide.fit(
        replace(part, classes=np.where(np.arange(len(part)) < 3, 0, 3).astype(np.int32))
    )
    classifiers = parser.parser.classifiers
    moves = Classifier(classifiers["moves"].space, always_reduce, classifiers["moves"].classes)
    stubborn = with_parser(parser, classifiers=classifiers | {"moves": moves})
    assert all(is_tree(sentence.heads) for sentence in parse_with(stubborn, read(DEV)))


@pytest.mark.parametrize(
    "name", sorted(VARIANTS.keys() - {"bayes"})
)  # skops numbers objects by address
def test_the_same_seed_gives_the_same_model(name):
    with workers(2):
        parallel = parser_with(VARIANTS[name], read()[:90])
    assert storage.dumps(parallel) == storage.dumps(parser_with(VARIANTS[name], read()[:90]))


@every_name
@pytest.mark.parametrize("system", [system.name for system in SYSTEMS[1:]])
def test_works_with_every_system(name, system):
    assert las(parser_with(name, read()[:60], system=system), read()[:60]) > 40


@every_name
def test_trains_from_its_name(name, tmp_path):
    run("train", TRAIN, tmp_path, "--guide", name, "--tags", "none", "--jobs", 1)
    assert spacy.load(tmp_path).get_pipe("nivre_parser").settings.guide.name == name
