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
Mapper = Callable[..., Iterator[Any]]
Submit = Callable[[Any, Any], Any]  # from `work` and an item, to a future
# Threads suit work that releases the GIL. Forks start at once and share their parent's memory,
# but are safe only on Linux. Elsewhere they are new processes.
THREADS, FORKS, PROCESSES = "threads", "forks", "processes"
_jobs = ContextVar("jobs", default=1)
_client: ContextVar[Any] = ContextVar("dask_client", default=None)
_MOST_THREADS = 8  # by default. With more, the thread that reads and writes cannot keep up
_PATIENCE = 20  # seconds, for a cluster's first worker
_IDLE_SECONDS = 300
_KILLED = "a worker was killed or crashed, perhaps for lack of memory."
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_kept: list[Any] = []  # in a worker process: what all its jobs share
_idle: dict[int, Any] = {}  # by size: a pool that holds no data, and is slow to start again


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


def has_cluster() -> bool:
    return _client.get() is not None


def default_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def _n_workers() -> int:
    if _jobs.get() != -1:
        return _jobs.get()
    from joblib import cpu_count  # which knows a container's limit

    return cpu_count()


@contextmanager
def sharing(shared: Any, kind: str = PROCESSES, local: bool = False) -> Iterator[Mapper]:
    """Gives `in_order(work, items)`, which yields `work(shared, item)` for each item.

    Each worker gets `shared` once, and only a few items wait at a time. `local` keeps the work
    off the cluster.
    """
    if has_cluster() and not local:
        from spacy_nivre.support.dask_sharing import kept_by_workers

        pool, size = kept_by_workers(_client.get(), shared), sum(_client.get().nthreads().values())
    elif (size := _n_workers()) == 1:
        yield lambda work, items, **_: (_alone(work, shared, item) for item in items)
        return
    else:
        forks = kind == FORKS and sys.platform == "linux"
        pool = _threads(shared, size) if kind == THREADS else _processes(shared, size, forks)
    with pool as submit:
        yield partial(_in_order, submit, size)


def run_all(
    jobs: Iterable[Callable[[], Result]],
    label: str,
    threads: bool,
    total: int | None = None,
    local: bool = False,
) -> list[Result]:
    """As `sharing`, for jobs that share nothing, with a progress bar."""
    total = len(jobs) if isinstance(jobs, Sized) else total
    kind = THREADS if threads else PROCESSES
    with workers(1 if total == 1 else _jobs.get()), sharing(None, kind, local) as in_order:
        return list(track(in_order(call, jobs, keeps_all=True), label, total))


def run_alike(jobs: Sequence[Callable[[], Result]]) -> list[Result]:
    """Runs jobs of one length on threads. The first on each core's turn shows its progress."""
    size = _n_workers()
    shown = [job if n % size else partial(copy_context().run, job) for n, job in enumerate(jobs)]
    with showing_progress(False):
        return run_all(shown, "", threads=True, local=True)


def call(_: None, job: Callable[[], Result]) -> Result:
    """The `work` for items that are functions."""
    return job()


def _in_order(
    submit: Submit, size: int, work: Any, items: Iterable[Any], keeps_all: bool = False
) -> Iterator[Any]:
    """If the caller `keeps_all` results anyway, a slow item need not hold later ones up."""
    pending, free = deque[Any](), threading.Semaphore(2 * size)
    for item in items:
        pending.append(submit(work, item))
        if keeps_all:
            pending[-1].add_done_callback(lambda _: free.release())
            free.acquire()
        while pending and (pending[0].done() or (len(pending) > 2 * size and not keeps_all)):
            yield pending.popleft().result()
    yield from (future.result() for future in pending)


def _alone(job: Callable[..., Result], *arguments: Any) -> Result:
    with showing_progress(False), workers(1), _setting(_client, None):
        return job(*arguments)


@contextmanager
def _threads(shared: Any, size: int) -> Iterator[Submit]:
    from multiprocessing.pool import ThreadPool  # unlike an executor, Ctrl-C need not wait for it

    def submit(work: Any, item: Any) -> Any:
        future = futures.Future[Any]()
        pool.apply_async(work, (shared, item), {}, future.set_result, future.set_exception)
        return future

    with ThreadPool(size) as pool:
        yield submit


@contextmanager
def _processes(shared: Any, size: int, forks: bool) -> Iterator[Submit]:
    start: dict[str, Any] = {"initializer": _start_worker, "initargs": (shared, _lifeline()[0])}
    if forks:
        from multiprocessing import get_context

        pool: Any = futures.ProcessPoolExecutor(size, get_context("fork"), **start)
    elif shared is not None or (pool := _idle.pop(size, None)) is None:
        from joblib.externals.loky import ProcessPoolExecutor  # it can send the user's own classes

        # loky replaces a worker that has grown by 300 MB, as one does that keeps its columns.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs were given")
        pool = ProcessPoolExecutor(
            size, timeout=_IDLE_SECONDS if shared is None else None, env=_ONE_THREAD, **start
        )
    try:
        yield partial(pool.submit, _work_on_kept)
        if shared is None and not forks:
            _idle.setdefault(size, pool)
    except futures.BrokenExecutor as error:
        if error.__cause__:  # no death, but a job that could not be unpickled
            raise
        raise NivreError(f"{_KILLED} Try fewer --jobs.") from None
    finally:
        if _idle.get(size) is not pool:
            pool.shutdown(**{"cancel_futures" if forks else "kill_workers": True})


@cache
def _lifeline() -> tuple[Any, Any]:
    """A pipe that closes when this process ends, however it ends and on any system.

    `multiprocessing.parent_process()` has none in a worker that loky starts on Unix.
    """
    from multiprocessing import Pipe

    return Pipe(duplex=False)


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
