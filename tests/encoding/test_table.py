"""The included table of vectors, and the features that come from it."""

import hashlib
import shutil

import numpy as np
import pytest
from helpers import DEV, las, read
from hypothesis import given
from hypothesis import strategies as st

from spacy_nivre import NivreError
from spacy_nivre.config.blocks import make_settings
from spacy_nivre.encoding import table
from spacy_nivre.encoding.table import ARRAYS, CHECKSUMS_FILE, HOME, table_names, vector_table
from spacy_nivre.features.language import parse_feature
from spacy_nivre.features.lexicon import FIRST_VALUE, Words
from spacy_nivre.features.model import Features
from spacy_nivre.model import storage
from spacy_nivre.training.stage_order import train_model

# Saved models depend on every byte of these.
RELEASED = {"xlm-r-1": "176f706762aa0a63"}
TABLE = vector_table("xlm-r-1")


def test_a_released_table_never_changes():
    assert table_names() == list(RELEASED)
    for name, digest in RELEASED.items():
        content = b"".join((HOME / name / f"{each}.npy").read_bytes() for each in ARRAYS)
        assert len(content) < 10e6
        assert hashlib.sha256(content).hexdigest()[:16] == digest


@pytest.mark.parametrize(
    "words", ["Monday Friday hammer", "Hund Katze gestern", "красный синий бежать", "猫 犬 経済"]
)
def test_like_words_have_like_vectors(words):
    word, like, unlike = TABLE.vectors(words.split())
    assert word @ like > word @ unlike


def test_a_word_in_capitals_is_known():
    assert np.array_equal(*TABLE.vectors(["YESTERDAY", "yesterday"]))


@given(st.text(max_size=80))
def test_any_text_has_a_vector_of_one_length_or_none(text):
    assert round(float(np.mean(TABLE.vectors([text]) ** 2)), 3) in (0, 1)


def test_an_unknown_table_is_named():
    with pytest.raises(NivreError, match="unknown table of vectors '../en'"):
        vector_table("../en")


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """A copy of the table, which is opened in its place."""
    monkeypatch.setattr(table, "HOME", tmp_path)
    vector_table.cache_clear()
    yield shutil.copytree(HOME / "xlm-r-1", tmp_path / "xlm-r-1")
    vector_table.cache_clear()


DAMAGE = {
    "half zeroed": lambda old, half: old[:half] + bytes(len(old) - half),
    "one bit": lambda old, half: old[:half] + bytes([old[half] ^ 1]) + old[half + 1 :],
    "last bit": lambda old, half: old[:-1] + bytes([old[-1] ^ 1]),
    "halves swapped": lambda old, half: old[:128] + old[half:] + old[128:half],
    "cut short": lambda old, half: old[:half],
    "empty": lambda old, half: b"",
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("array", ARRAYS)
def test_a_damaged_array_is_named(copy, array, damage):
    content = (file := copy / f"{array}.npy").read_bytes()
    file.write_bytes(DAMAGE[damage](content, len(content) // 2))
    with pytest.raises(NivreError, match=f"xlm-r-1: the table of vectors is damaged .{array}.npy"):
        vector_table("xlm-r-1")


@pytest.mark.parametrize("file", ["codes.npy", CHECKSUMS_FILE])
def test_a_model_is_not_blamed_for_its_table(copy, file):
    (copy / file).unlink()
    with pytest.raises(NivreError, match=f"xlm-r-1: the table .*{file}.*Install") as caught:
        storage.read(HOME / "de" / storage.MODEL_FILE)
    assert "the model is damaged" not in str(caught.value)


@pytest.mark.parametrize("guide", ["linear", "decision-tree", "perceptron"])
def test_classic_guides_know_new_words_by_their_vectors(guide):
    texts = [f"{name} {place} 0" for name in ("LIKE", "CLUSTER(16)") for place in ("LEFT", "RIGHT")]
    settings = make_settings({"guide": guide, "tagger": "doc", "features": Features(None, texts)})
    model = storage.loads(storage.dumps(train_model(read(), settings)))
    assert las(model, read(DEV)) > 35
    lexicon, new = model.lexicon, ["rabbits", "swallowed"]
    assert not set(new) & set(lexicon.sources["form"].strings)
    column = lexicon.column_of(parse_feature(texts[0]))
    values = lexicon.encode(Words.of_forms(new))[:, column] - FIRST_VALUE
    assert [lexicon.values_of(column)[value][:4] for value in values] == ["NOUN", "VERB"]
