"""Independent jobs, on local cores or a Dask cluster. Results keep their order."""

import gc
import os
import signal
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from concurrent import futures
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from functools import cache, partial
from typing import Any, TypeVar

from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.progress import showing_progress, track

Result = TypeVar("Result")
Mapper = Callable[[Callable[[Any, Any], Any], Iterable[Any]], Iterator[Any]]
_jobs = ContextVar("jobs", default=1)
_client: ContextVar[Any] = ContextVar("dask_client", default=None)
_MOST_THREADS = 8  # by default. With more, the thread that reads and writes cannot keep up
_PATIENCE = 20  # seconds, for a cluster's first worker
_KILLED = "a worker was killed or crashed, perhaps for lack of memory."
_kept: list[Any] = []  # in a worker process: what all its jobs share


@contextmanager
def _setting(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def workers(jobs: int) -> Iterator[None]:
    """Lets jobs use so many local cores; -1 is all of them."""
    if jobs < 1 and jobs != -1:
        raise NivreError(f"jobs must be at least 1, or -1 for all cores, not {jobs}.")
    with _setting(_jobs, jobs):
        yield


@contextmanager
def cluster(address: str | None) -> Iterator[None]:
    """Sends jobs to the Dask scheduler at this address, if there is one."""
    if address is None:
        yield
        return
    import asyncio

    try:
        from distributed import Client, KilledWorker

        client = Client(address, timeout=10)
    except ImportError:
        raise NivreError("--scheduler needs Dask: pip install 'dask[distributed]'.") from None
    except (OSError, ValueError) as error:
        raise NivreError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client, _setting(_client, client):
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except (TimeoutError, asyncio.TimeoutError):
            cause = f"the Dask scheduler at {address} has had no workers for {_PATIENCE} seconds."
            raise NivreError(f"{cause} Start one with `dask worker {address}`.") from None
        try:
            yield
        except KilledWorker:
            raise NivreError(f"{_KILLED} See the logs of the cluster at {address}.") from None


def run_all(
    jobs: Iterable[Callable[[], Result]],
    label: str,
    threads: bool,
    total: int | None = None,
    local: bool = False,
) -> list[Result]:
    """`threads` suits jobs that release the GIL and share no global state. `local` keeps them
    off the cluster."""
    from joblib import Parallel, delayed, parallel_config

    total = len(jobs) if isinstance(jobs, Sized) else total
    if _client.get() is not None and not local:
        with parallel_config(backend="dask"):
            parallel = Parallel(-1)
    else:
        n_jobs, backend = _jobs.get() if total != 1 else 1, "threading" if threads else "loky"
        parallel = Parallel(n_jobs, backend, "generator", max_nbytes=None, **_start_with(None))
    with _reporting_deaths():
        return list(track(parallel(delayed(_alone)(job) for job in jobs), label, total))


def run_alike(jobs: Sequence[Callable[[], Result]]) -> list[Result]:
    """Runs jobs of one length on threads. The first on each core's turn shows its progress."""
    from joblib import effective_n_jobs

    size = effective_n_jobs(_jobs.get())
    shown = [job if n % size else partial(copy_context().run, job) for n, job in enumerate(jobs)]
    with showing_progress(False):
        return run_all(shown, "", threads=True, local=True)


def has_cluster() -> bool:
    return _client.get() is not None


@contextmanager
def in_step(width: int) -> Iterator[Callable[[Sequence[Callable[[], Any]]], list[Any]]]:
    """Gives a function that runs up to `width` short jobs at once, on threads that stay."""
    from joblib import effective_n_jobs

    if (size := min(effective_n_jobs(_jobs.get()), width)) == 1:
        yield lambda jobs: [job() for job in jobs]
        return
    with futures.ThreadPoolExecutor(size - 1) as pool:

        def run(jobs: Sequence[Callable[[], Any]]) -> list[Any]:
            others = [pool.submit(job) for job in jobs[1:]]
            return [jobs[0](), *(other.result() for other in others)]

        yield run


def _alone(job: Callable[..., Result], *arguments: Any) -> Result:
    with showing_progress(False), workers(1), _setting(_client, None):
        return job(*arguments)


@contextmanager
def sharing(shared: Any, forks: bool = False) -> Iterator[Mapper]:
    """Gives `map(work, items)`, which yields `work(shared, item)` for each item.

    Each worker gets `shared` once, and only a few items wait at a time. With `forks`, and where
    that is safe, workers start at once and share its memory. The items must then be quick.
    """
    if (client := _client.get()) is not None:
        from spacy_nivre.support.dask_sharing import kept_by_workers

        with kept_by_workers(client, shared) as submit:
            yield partial(_in_order, submit, sum(client.nthreads().values()))
    elif _jobs.get() == 1:
        yield lambda work, items: (_alone(work, shared, item) for item in items)
    else:
        pool, size, stop = _process_pool(shared, forks and sys.platform == "linux")
        try:
            with _reporting_deaths():
                yield partial(_in_order, partial(pool.submit, _work_on_kept), size)
        finally:
            pool.shutdown(**stop)


def default_threads() -> int:
    return min(_cores(), _MOST_THREADS)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def threads_sharing(shared: Any) -> Iterator[Mapper]:
    """As `sharing`, on threads, for work that releases the GIL. They start when there is work."""
    size = _cores() if _jobs.get() == -1 else _jobs.get()
    if size == 1:
        yield lambda work, items: (work(shared, item) for item in items)
        return
    pool = futures.ThreadPoolExecutor(size)
    try:
        yield partial(_in_order, lambda work, item: pool.submit(work, shared, item), size)
    finally:
        pool.shutdown(cancel_futures=True)


def _process_pool(shared: Any, forks: bool) -> tuple[Any, int, dict[str, bool]]:
    """An executor, its size, and how to stop it.

    joblib's `Parallel` would not do: it runs ahead of a slow reader, and keeps every result.
    """
    if forks:  # without joblib, which takes longer to import than a page takes to parse
        from multiprocessing import get_context

        size = _cores() if _jobs.get() == -1 else _jobs.get()
        pool = futures.ProcessPoolExecutor(size, get_context("fork"), **_start_with(shared))
        return pool, size, {"cancel_futures": True}
    from joblib import effective_n_jobs
    from joblib.externals.loky import ProcessPoolExecutor  # it can send the user's own classes

    # loky replaces a worker that has grown by 300 MB, as one does that keeps its columns.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs were given")
    size = effective_n_jobs(_jobs.get())
    return ProcessPoolExecutor(size, **_start_with(shared)), size, {"kill_workers": True}


def _in_order(
    submit: Callable[..., Any], size: int, work: Any, items: Iterable[Any]
) -> Iterator[Any]:
    pending = deque[Any]()
    for item in items:
        pending.append(submit(work, item))
        while pending and (len(pending) > 2 * size or pending[0].done()):
            yield pending.popleft().result()
    yield from (future.result() for future in pending)


@contextmanager
def _reporting_deaths() -> Iterator[None]:
    try:
        yield
    except futures.BrokenExecutor as error:
        if error.__cause__:  # no death, but a job that could not be unpickled
            raise
        raise NivreError(f"{_KILLED} Try fewer --jobs.") from None


@cache
def _lifeline() -> tuple[Any, Any]:
    """A pipe that closes when this process ends, however it ends and on any system.

    `multiprocessing.parent_process()` has none in a worker that loky starts on Unix.
    """
    from multiprocessing import Pipe

    return Pipe(duplex=False)


def _start_with(shared: Any) -> dict[str, Any]:
    return {"initializer": _start_worker, "initargs": (shared, _lifeline()[0])}


def _start_worker(shared: Any, lifeline: Any) -> None:
    def end_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    _kept[:] = [shared]
    gc.freeze()
    _lifeline()[1].close()  # a fork's copy would hold the parent's pipe open
    threading.Thread(target=end_with_parent, daemon=True).start()
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):  # a fork has the parent's handlers
            signal.signal(number, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops its workers


def _work_on_kept(work: Callable[[Any, Any], Result], item: Any) -> Result:
    return _alone(work, _kept[0], item)
