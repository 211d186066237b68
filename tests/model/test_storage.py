"""A saved model opens whole, or gets a clear error."""

import os
import pickle
import struct
from contextlib import suppress
from functools import cache

import pytest
import spacy
from helpers import DEV, pipeline, read, trained
from hypothesis import given, settings
from hypothesis import strategies as st
from srsly import msgpack

from spacy_nivre.guides.encoder.encoder import Encoder
from spacy_nivre.guides.registry import GUIDES
from spacy_nivre.model import storage
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.support.errors import InputError


def unpack(payload):
    return msgpack.loads(payload, raw=False)


def pack(content):
    return msgpack.dumps(content, use_bin_type=True)


@cache
def saved():
    return storage.dumps(trained(tagger="own").calibrated(read(DEV)))


def test_saving_what_was_loaded_gives_the_same_bytes():
    assert storage.dumps(storage.loads(saved())) == saved()


@given(data=st.data())
def test_a_file_cut_short(data):
    with pytest.raises(InputError):
        storage.loads(saved()[: data.draw(st.integers(0, len(saved()) - 1))])


@given(data=st.data(), flip=st.integers(1, 255))
def test_any_changed_byte(data, flip):
    content = bytearray(saved())
    content[data.draw(st.integers(0, 60) | st.integers(0, len(content) - 1))] ^= flip
    with pytest.raises(InputError):
        storage.loads(bytes(content))


def test_a_newer_format():
    with pytest.raises(InputError, match="format 99.*Upgrade"):
        storage.loads(saved()[:12] + struct.pack("<I", 99) + saved()[16:])


@pytest.mark.parametrize(
    "payload",
    [
        pack({"@": "eval", "source": "1"}),
        pack({"@": "array", "dtype": "|O", "shape": [1], "planes": b"12345678"}),
        pack({"@": "array", "dtype": "<f8", "shape": [1 << 40], "planes": b""}),
        b"\xdd\xff\xff\xff\xff",  # a list of four billion items
        b"\x91" * 100_000,
    ],
    ids=["function", "objects", "huge array", "huge list", "deep list"],
)
def test_forged_content(payload):
    with pytest.raises(InputError, match="damaged"):
        storage.loads(storage.seal(payload))


@cache
def sound_payload(guide):
    """It opens after a round trip, so that what fails later is the change alone."""
    payload = storage.unseal(saved() if guide == "perceptron" else saved_with(guide), "")[1]
    assert storage.loads(storage.seal(pack(unpack(payload))))
    return payload


@pytest.mark.parametrize("guide", [guide.name for guide in GUIDES])
@settings(max_examples=100)
@given(random=st.randoms(use_true_random=True))
def test_changes_under_a_correct_checksum_never_crash(guide, random):
    node = tree = unpack(sound_payload(guide))
    while True:
        key = random.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (isinstance(node[key], dict | list) and node[key] and random.random() < 0.95):
            break
        node = node[key]
    if isinstance(node[key], bytes) and node[key]:
        start = random.randrange(len(node[key]))
        node[key] = (
            node[key][:start]
            + random.randbytes(8)[: len(node[key]) - start]
            + node[key][start + 8 :]
        )
    else:
        node[key] = random.choice([-1, 0, 1, 7, 600, 2**31 - 1, 2**40, None, "x", [], 1e30])
    with suppress(InputError):
        parser = storage.loads(storage.seal(pack(tree)))
        assert parser is None or len(parse_with(parser, read(DEV))) == len(read(DEV))


@cache
def saved_with(guide):
    if guide == "encoder":
        return storage.dumps(trained(guide=Encoder(16, 2, 32, 32, 2), features=None, tagger="own"))
    return storage.dumps(trained(guide=guide, features="non-lexical"))


def test_a_failed_save_leaves_the_earlier_model(nlp, tmp_path, monkeypatch):
    nlp.to_disk(tmp_path)
    before = {path: path.read_bytes() for path in (tmp_path / "nivre_parser").iterdir()}

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="No space"):
        pipeline(tagger="none").to_disk(tmp_path)
    assert {path: path.read_bytes() for path in (tmp_path / "nivre_parser").iterdir()} == before
    assert spacy.load(tmp_path)("It works.").has_annotation("TAG")


def test_the_order_of_a_parts_fields_does_not_matter():
    def reversed_fields(node):
        if isinstance(node, dict):
            return {key: reversed_fields(node[key]) for key in reversed(node)}
        return list(map(reversed_fields, node)) if isinstance(node, list) else node

    payload = reversed_fields(unpack(storage.unseal(saved(), "")[1]))
    assert storage.dumps(storage.loads(storage.seal(pack(payload)))) == saved()


def test_neither_a_file_nor_a_pickle_names_the_models_classes(nlp):
    for content in (storage.unseal(saved(), "")[1], pickle.dumps(nlp)):
        assert b"linear-scorer" in content
        assert b"LinearScorer" not in content
