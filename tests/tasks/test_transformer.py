"""The config and the teacher `transformer`, on a tiny one with random weights."""

import json
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
import spacy
from helpers import DEV, ROOT, TRAIN, las, read, refusal, run

from spacy_nivre import NivreError
from spacy_nivre.encoding import transformer
from spacy_nivre.encoding.checkpoint import pin
from spacy_nivre.features.lexicon import Words
from spacy_nivre.model import storage
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.tasks.train import distillation
from spacy_nivre.training.stages.transformer import read_treebank
from spacy_nivre.treebank.surface import surface_of

QUICK = ["--components.nivre_parser.guide.epochs", 15, "--lang", "en"]
MODEL = "nivre_parser/model.nivre"
RELEASED = ROOT / "tests" / "released" / "transformers"


@pytest.fixture(scope="module")
def tiny(tmp_path_factory):
    torch, transformers = pytest.importorskip("torch"), pytest.importorskip("transformers")
    folder = tmp_path_factory.mktemp("tiny")
    letters = sorted({letter for each in read() for letter in "".join(each.forms).lower()})
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *letters, *(f"##{x}" for x in letters)]
    (folder / "vocab.txt").write_text("\n".join(pieces), "utf-8")
    sizes = dict(hidden_size=32, num_attention_heads=2, intermediate_size=32, num_hidden_layers=3)
    torch.manual_seed(0)
    config = transformers.BertConfig(vocab_size=len(pieces), max_position_embeddings=64, **sizes)
    transformers.BertModel(config).save_pretrained(folder)
    return folder


@pytest.fixture
def text(write):
    return write("\n\n".join(surface_of(each).text for each in read()[60:]), "raw.txt")


def test_a_words_vector_depends_on_its_own_sentence_alone(tiny):
    words = ["the", "dog", "", "the", "cat", *["sleeps"] * 40]
    together = transformer.read_words(pin(str(tiny)), words, np.array([0, 3, 5, 45]))
    alone = transformer.read_words(pin(str(tiny)), words[3:5], np.array([0, 2]))
    assert np.allclose(together[3:5], alone, atol=0.01)
    assert not np.array_equal(together[0], together[3])
    assert np.isfinite(together).all()


def test_the_config_gives_an_ordinary_pipeline(tiny, tmp_path):
    run("train", TRAIN, tmp_path / "a", "--config", "transformer", "--transformer", tiny, *QUICK)
    nlp = spacy.load(tmp_path / "a")
    assert las(nlp.get_pipe("nivre_parser").trained, read(DEV)) > 50
    assert [token.lemma_ for token in nlp("The dogs bark.")][:2] == ["the", "dog"]
    assert "nsubj" in run("parse", tmp_path / "a", "-", stdin="The dog barks.").stdout
    run("train", DEV, tmp_path / "b", "--from", tmp_path / "a")
    assert las(spacy.load(tmp_path / "b").get_pipe("nivre_parser").trained, read(DEV)) > 90


def test_one_command_trains_the_teacher_and_its_student(tiny, text, tmp_path, monkeypatch):
    monkeypatch.setattr(distillation, "_CHARACTERS_A_PART", 1000)
    options = ["--teacher", "transformer", "--transformer", tiny, "--raw", text, *QUICK]
    assert "of a teacher's" in run("train", DEV, tmp_path / "out", *options).stdout
    first = (tmp_path / "out" / "nivre_parser" / "model.nivre").read_bytes()
    guide = spacy.load(tmp_path / "out").get_pipe("nivre_parser").settings.guide
    assert (guide.name, guide.transformer) == ("encoder", None)
    parts = sorted((tmp_path / "out-trees").glob("*.conllu"))
    for part in parts[:2]:
        part.unlink()
    monkeypatch.setattr(distillation, "_WORDS_FOR_WORKERS", 0)
    again = run("train", DEV, tmp_path / "out", *options, "--jobs", 2).stderr
    assert "Using the teacher in" in again
    assert f"for {len(parts) - 2} of the {len(parts)} parts" in again
    assert (tmp_path / "out" / "nivre_parser" / "model.nivre").read_bytes() == first


def train(folder, name):
    run("train", DEV, folder, "--config", "transformer", "--transformer", name, *QUICK)


def heads_of(file, **options):
    return [each.heads for each in parse_with(storage.read(file, **options), read(DEV))]


def change_weights(folder):
    content = (file := folder / "model.safetensors").read_bytes()
    file.write_bytes(content[:-4] + np.float32(0.5).tobytes())


def edit(file, **changes):
    file.write_text(json.dumps((json.loads(file.read_bytes()) if file.exists() else {}) | changes))


@pytest.fixture(scope="module")
def trained_once(tiny, tmp_path_factory):
    """A folder with the pipeline `out`, and with its transformer in `models/tiny`."""
    folder = tmp_path_factory.mktemp("project") / "old"
    train(folder / "out", shutil.copytree(tiny, folder / "models" / "tiny"))
    return folder, shutil.copytree(folder, tmp_path_factory.mktemp("spare") / "spare")


@pytest.fixture
def project(trained_once):
    folder, spare = trained_once
    shutil.rmtree(folder, ignore_errors=True)
    return shutil.copytree(spare, folder)


FORKING = """
import sys, spacy, torch
from spacy_nivre.tasks.parse.parsing import parse_files
from spacy_nivre.formats.reader import Reader

torch.set_num_threads(2)
torch.ones(1_000_000).exp()  # starts the threads, as a transformer of a real size does
pipeline, text, output = sys.argv[1:]
for jobs in (1, 2):
    parse_files(pipeline, [text], f"{output}/{jobs}.conllu", Reader(), jobs)
nlp, texts = spacy.load(pipeline), open(text, encoding="utf-8").read().split("\\n\\n")
one, two = ([doc.to_json() for doc in nlp.pipe(texts, n_process=n, batch_size=40)] for n in (1, 2))
assert one == two
"""


@pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only there")
def test_two_workers_give_the_trees_of_one(project, text, tmp_path):
    arguments = [sys.executable, "-c", FORKING, project / "out", text, tmp_path]
    with subprocess.Popen(arguments, start_new_session=True) as process:
        try:
            assert process.wait(120) == 0
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    assert (tmp_path / "1.conllu").read_bytes() == (tmp_path / "2.conllu").read_bytes()


def test_threads_give_the_vectors_of_one(tiny):
    def vectors(n_words):
        return transformer.read_words(pin(str(tiny)), ["dogs"] * n_words, np.array([0, n_words]))

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(vectors, range(1, 40)))
    assert all(map(np.array_equal, together, map(vectors, range(1, 40))))


@pytest.mark.parametrize(
    ("file", "change"),
    [
        ("model.safetensors", lambda file: change_weights(file.parent)),
        ("config.json", lambda file: edit(file, hidden_act="relu")),
        ("config.json", lambda file: file.unlink()),
        ("vocab.txt", lambda file: file.write_bytes(file.read_bytes().replace(b"\na\n", b"\nA\n"))),
        ("tokenizer.json", edit),
    ],
)
def test_a_changed_transformer_is_an_error(project, file, change):
    spacy.load(project / "out")
    change(project / "models" / "tiny" / file)
    message = refusal("parse", project / "out", DEV)
    assert "tiny' is not the one that this model was trained with" in message
    assert f"Changed or missing: {file}." in message


def test_each_shard_is_pinned(tiny, tmp_path):
    import transformers

    transformers.AutoModel.from_pretrained(tiny).save_pretrained(tmp_path, max_shard_size="40KB")
    checkpoint, shard = pin(str(tmp_path)), max(tmp_path.glob("*.safetensors"))
    shard.write_bytes(shard.read_bytes()[:-1])
    assert checkpoint.changed_files() == [shard.name]


def test_a_name_at_hugging_face_is_pinned_to_its_revision(tiny, tmp_path, monkeypatch):
    from huggingface_hub import constants

    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path))
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", True)
    (cached := tmp_path / "models--someone--tiny").joinpath("refs").mkdir(parents=True)

    def publish(commit):
        (cached / "refs" / "main").write_text(commit)
        return shutil.copytree(tiny, cached / "snapshots" / commit)

    first = publish("a" * 40)
    train(tmp_path / "out", "someone/tiny")
    heads = heads_of(file := tmp_path / "out" / MODEL)
    (publish("b" * 40) / "model.safetensors").write_bytes(b"another")
    transformer._opened.cache_clear()
    assert heads_of(file) == heads
    change_weights(first)
    with pytest.raises(NivreError, match="'someone/tiny' is not the one"):
        heads_of(file)
    assert heads_of(file, transformer=str(tiny)) == heads


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_model_that_moved_with_its_transformer_opens(project, tmp_path):
    parsed = run("parse", project / "out", DEV).stdout
    moved = shutil.copytree(project, tmp_path / "deeper" / "new")
    change_weights(project / "models" / "tiny")
    assert run("parse", moved / "out", DEV).stdout == parsed
    shutil.rmtree(project)
    assert run("parse", moved / "out", DEV).stdout == parsed
    assert spacy.load(moved / "out")("Dogs bark.").has_annotation("DEP")


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_transformer_that_moved_alone_needs_the_setting(project, tmp_path):
    heads = heads_of(project / "out" / MODEL)
    moved = shutil.move(project / "models" / "tiny", tmp_path / "elsewhere")
    message = refusal("parse", project / "out", DEV)
    assert "tiny is not there" in message
    assert "`transformer` in the block [components.nivre_parser.guide]" in message
    assert heads_of(project / "out" / MODEL, transformer=str(moved)) == heads
    config = spacy.util.load_config(project / "out" / "config.cfg")
    config["components"]["nivre_parser"]["guide"]["transformer"] = str(moved)
    config.to_disk(project / "out" / "config.cfg")
    assert "\troot\t" in run("parse", project / "out", DEV).stdout


@pytest.mark.parametrize("name", ["format-3", "format-4"])
def test_a_released_model_parses_as_it_did(name):
    pytest.importorskip("transformers")
    heads = heads_of(RELEASED / f"{name}.nivre", transformer=str(RELEASED / "tiny"))
    assert list(map(list, heads)) == json.loads((RELEASED / "heads.json").read_bytes())[name]


@pytest.mark.parametrize(
    ("file", "changes"),
    [
        ("config.json", {"model_type": "own", "auto_map": {"AutoConfig": "own.Config"}}),
        ("config.json", {"auto_map": {"AutoModel": "own.Model"}}),
        ("tokenizer_config.json", {"auto_map": {"AutoTokenizer": ["own.Tokenizer", None]}}),
        ("config.json", {"_attn_implementation": "./own"}),
    ],
)
def test_code_of_its_own_is_refused(tiny, tmp_path, file, changes):
    folder = shutil.copytree(tiny, tmp_path / "own")
    (folder / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    edit(folder / file, **changes)
    options = ["--config", "transformer", "--transformer", folder]
    assert "has code of its own" in refusal("train", DEV, tmp_path / "out", *options, stdin="y\n")
    if "model_type" in changes:  # a model with no pin has no other guard
        with pytest.raises(NivreError, match="has code of its own"):
            storage.read(RELEASED / "format-3.nivre", transformer=str(folder))
    assert not (tmp_path / "ran").exists()


T5 = dict(d_model=32, d_kv=16, d_ff=32, num_layers=3, num_heads=2)
BERT = dict(hidden_size=32, num_attention_heads=2, intermediate_size=32, num_hidden_layers=3)
BART = dict(d_model=32, encoder_layers=3, decoder_layers=1, encoder_ffn_dim=32, decoder_ffn_dim=32)
FAMILIES = {  # the sizes, and the special subwords before and after a text
    "mt5": (T5 | {"initializer_factor": 30.0}, "", "</s>"),  # its states outgrow 16 bits
    "bart": (BART, "<s>", "</s>"),
    "gpt2": (dict(n_embd=32, n_layer=3, n_head=2), "", ""),
    "longformer": (BERT | {"attention_window": [8, 8, 8]}, "<s>", "</s>"),
    "xlnet": (dict(d_model=32, n_layer=3, n_head=2, d_inner=32), "", "</s> <s>"),
}


def build(folder, family, sizes, opening="", closing=""):
    """A transformer with random weights, whose subwords are letters."""
    transformers = pytest.importorskip("transformers")
    import torch
    from tokenizers import Tokenizer, models, processors

    pieces = ["<s>", "<pad>", "</s>", "<unk>", *"abcdefghijklmnopqrstuvwxyz"]
    tokenizer = Tokenizer(models.BPE({x: n for n, x in enumerate(pieces)}, [], unk_token="<unk>"))
    tokenizer.post_processor = processors.TemplateProcessing(
        f"{opening} $A {closing}".strip(), special_tokens=[("<s>", 0), ("</s>", 2)]
    )
    transformers.PreTrainedTokenizerFast(
        tokenizer_object=tokenizer, bos_token="<s>", unk_token="<unk>", pad_token="<pad>"
    ).save_pretrained(folder)
    torch.manual_seed(0)
    config = transformers.AutoConfig.for_model(family, vocab_size=len(pieces), **sizes)
    transformers.AutoModel.from_config(config).save_pretrained(folder)
    return folder


@pytest.mark.parametrize("family", FAMILIES)
def test_other_architectures_work(family, tmp_path):
    sizes, opening, closing = FAMILIES[family]
    checkpoint = pin(str(build(tmp_path / family, family, sizes, opening, closing)))
    network = transformer.network_of(checkpoint)
    marks = map(network.tokenizer.convert_ids_to_tokens, (network.opening, network.closing))
    assert list(marks) == [(opening if closing else "<s>").split(), closing.split()]
    # The first two are in one batch, so the shorter is padded.
    words = ["neighbours", "dog", "grandfather", "dog", *["sleeps"] * 60]
    together = transformer.read_words(checkpoint, words, np.array([0, 2, 4, 64]))
    alone = transformer.read_words(checkpoint, words[:2], np.array([0, 2]))
    assert np.allclose(together[:2], alone, atol=0.01)
    assert not np.array_equal(together[1], together[3])
    train(tmp_path / "out", tmp_path / family)
    assert las(storage.read(tmp_path / "out" / MODEL), read(DEV)) > 50


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda x: edit(x / "config.json", model_type="gpt2"), "type gpt2.*lack weights"),
        (lambda x: edit(x / "config.json", model_type="new"), "cannot be loaded.*`new`"),
        (lambda x: (x / "model.safetensors").write_bytes(b"cut"), "cannot be loaded"),
        (lambda x: (x / "vocab.txt").unlink(), "no vocabulary|cannot be loaded"),
        (lambda x: (x / "added_tokens.json").write_text('{"new": 999}'), "more subwords"),
        (lambda x: build(x, "vit", BERT), "type vit.*a vector for each subword"),
        (shutil.rmtree, "there is no transformer's folder"),
    ],
)
def test_a_transformer_that_cannot_serve_is_refused_by_name(tiny, tmp_path, change, message):
    change(folder := shutil.copytree(tiny, tmp_path / "unfit"))
    with pytest.raises(NivreError, match=message) as caught:
        read_treebank(str(folder), Words.of_forms(["dogs"]))
    assert str(folder) in str(caught.value)


@pytest.mark.parametrize("option", ["--config", "--teacher"])
def test_without_the_extra_it_says_what_to_install(option, text, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    message = refusal("train", DEV, tmp_path / "out", option, "transformer", "--raw", text)
    assert 'pip install ".[transformer]"' in message


def test_options_that_do_not_go_together(tmp_path):
    assert "needs --raw" in refusal("train", DEV, tmp_path, "--teacher", "transformer")
    assert "--transformer goes with" in refusal("train", DEV, tmp_path, "--transformer", "x")


def test_a_related_treebank_teaches_its_words_and_not_its_labels(tiny, text, tmp_path):
    """It calls every subject an object, and is larger than the main one."""
    related = tmp_path / "related.conllu"
    related.write_text(TRAIN.read_text("utf-8").replace("\tnsubj\t", "\tobj\t"), "utf-8")
    options = ["--teacher", "transformer", "--transformer", tiny, "--raw", text, *QUICK]
    run("train", DEV, tmp_path / "out", *options, "--related", related, "--labelled", 20)
    silver = [x for path in (tmp_path / "out-trees").glob("*.conllu") for x in read(path)]
    n_subjects = [sum(x.labels.count("nsubj") for x in own) for own in (silver, read(TRAIN))]
    assert n_subjects[0] > n_subjects[1] / 2
