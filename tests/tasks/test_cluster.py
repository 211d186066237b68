"""Commands on a Dask cluster of two workers, one of which is killed midway."""

import os
import signal
from contextlib import contextmanager

import pytest
from distributed import LocalCluster
from helpers import DEV, read, run

from spacy_nivre.formats import reader
from spacy_nivre.formats.reader import Reader
from spacy_nivre.support import dask_sharing, parallel
from spacy_nivre.tasks.train import distillation
from spacy_nivre.treebank.surface import running_text


@pytest.fixture(scope="module")
def address():
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster:
        yield cluster.scheduler_address


@pytest.fixture
def killed(monkeypatch):
    """The id of the worker that is killed when the seventh item is handed out."""
    kept_by_workers, victims = dask_sharing.kept_by_workers, []

    @contextmanager
    def killing(client, shared):
        client.wait_for_workers(2)  # an earlier test's victim is started again
        ids, numbers = list(client.run(os.getpid).values()), iter(range(1, 1000))

        def submit_and_kill(work, item):
            future = submit(work, item)
            if next(numbers) == 7:
                os.kill(ids[0], signal.SIGTERM if os.name == "nt" else signal.SIGKILL)
                victims.append(ids[0])
            return future

        with kept_by_workers(client, shared) as submit:
            yield submit_and_kill

    monkeypatch.setattr(dask_sharing, "kept_by_workers", killing)
    monkeypatch.setattr(reader, "_CHARACTERS_AT_ONCE", 500)
    monkeypatch.setattr(distillation, "_CHARACTERS_A_PART", 500)
    return victims


@pytest.fixture
def text(write):
    paragraphs = running_text(read(DEV))
    return write("\n\n".join(f"{n}. {x}" for n in range(20) for x in paragraphs), "a.txt")


def test_parse_sends_a_trained_pipeline_and_loses_nothing(address, killed, text, model):
    arguments = ("parse", model, text, DEV)
    assert run(*arguments, "--scheduler", address).stdout == run(*arguments).stdout
    assert killed


def test_find_loses_nothing(address, killed, text):
    arguments = ("find", "triples", text, "--model", "en")
    assert run(*arguments, "--scheduler", address).stdout == run(*arguments).stdout != ""
    assert killed


def test_a_teachers_labelling_loses_nothing(address, killed, text, tmp_path):
    def labelled(folder):
        teacher = distillation.Teacher("en", tmp_path / folder, jobs=1)
        return [(x.forms, x.heads) for x in distillation.silver_trees([text], teacher, Reader())]

    with parallel.cluster(address):
        remote = labelled("remote")
    assert killed and remote == labelled("local")
