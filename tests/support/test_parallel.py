"""Workers: their order, their pace and their deaths."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from itertools import count

import psutil
import pytest
from distributed import LocalCluster

from spacy_nivre.support import parallel
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.parallel import FORKS, PROCESSES, THREADS, run_all, sharing, workers

SLEEPERS = """
import os, sys, time
from spacy_nivre.support.parallel import run_all, sharing, workers

def work(*_):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(60)

with workers(2):
    if sys.argv[1] == "jobs":
        run_all([work, work], "", threads=False)
    with sharing(None, sys.argv[1]) as mapper:
        list(mapper(work, range(2)))
"""


def slow_at_first(shared, item):
    time.sleep(0.3 * (item == 0))
    return shared + item


def is_at(shared, address):
    return id(shared) == address


def die(*_):
    psutil.Process().kill()


@pytest.mark.parametrize("kind", [THREADS, FORKS, PROCESSES])
def test_results_keep_their_order_and_few_items_wait(kind):
    items = count()
    with workers(2), sharing(100, kind) as mapper:
        results = mapper(slow_at_first, items)
        assert [next(results) for _ in range(20)] == list(range(100, 120))
    assert next(items) < 30


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_forks_share_the_parents_object():
    shared = object()
    with workers(2), sharing(shared, FORKS) as mapper:
        assert list(mapper(is_at, [id(shared)])) == [True]


def test_a_killed_worker_is_one_line_of_error():
    line = r"^a worker was killed.* Try fewer --jobs\.$"
    with workers(2):
        with pytest.raises(NivreError, match=line):
            run_all([die, die], "", threads=False)
        for kind in (FORKS, PROCESSES):
            with pytest.raises(NivreError, match=line), sharing(None, kind) as mapper:
                list(mapper(die, range(9)))


@pytest.mark.parametrize("kind", ["forks", "processes", "jobs"])
def test_workers_end_with_a_killed_parent(kind):
    with subprocess.Popen([sys.executable, "-c", SLEEPERS, kind], stdout=subprocess.PIPE) as parent:
        started = [psutil.Process(int(parent.stdout.readline())) for _ in range(2)]
        parent.kill()
    deadline = time.monotonic() + 20
    for worker in started:
        with suppress(psutil.NoSuchProcess):
            while worker.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline
                time.sleep(0.05)


def test_a_job_that_kills_a_clusters_workers_is_an_error():
    options = {"scheduler_kwargs": {"allowed_failures": 0}, "dashboard_address": None}
    with (
        LocalCluster(n_workers=1, **options) as local,
        pytest.raises(NivreError, match="a worker was killed"),
        parallel.cluster(local.scheduler_address),
    ):
        assert run_all([int, str], "", threads=False) == [0, ""]
        with sharing(None) as mapper:
            list(mapper(lambda *_: os._exit(1), [0]))


def test_a_scheduler_with_no_workers_is_an_error(monkeypatch):
    monkeypatch.setattr(parallel, "_PATIENCE", 0.5)
    with (
        LocalCluster(n_workers=0, dashboard_address=None) as empty,
        pytest.raises(NivreError, match="no workers"),
        parallel.cluster(empty.scheduler_address),
    ):
        pass
