"""Run tasks on the cores of this machine, or on the workers of a Dask cluster."""

import multiprocessing
import os
import pickle
import signal
import sys
import tempfile
import threading
import warnings
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple

import loky
import psutil

from ..progress import ProgressBar
from ..version import __version__
from .environment import HANG_UP

TRIES = 3  # for each task
POLL = 0.5  # seconds between two looks at the tasks. On Windows, a wait without a limit is deaf to Ctrl-C
CONNECT_TIMEOUT = 10  # seconds to wait for a scheduler's answer
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
WORKER_DIED = "the worker died, perhaps for lack of memory"
SAFE_PATH = "PYTHONSAFEPATH"

Task = Callable[..., Any]
Results = list[tuple[str, Any]]  # each with the name of its task
Tasks = Mapping[str, tuple[Any, ...]]  # the arguments of each, by its name


class WorkerError(RuntimeError):
    """Work was left undone for a cause that lies in no task: a process died, or the cluster failed."""


class Pool(NamedTuple):
    """An executor's ``submit``, the number of tasks that it can take now, and its error for a dead worker."""

    submit: Callable[..., Future[Any]]
    slots: Callable[[], int]
    death: type[Exception]


def completed(
    function: Task,
    tasks: Tasks,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Generator[tuple[str, Any], None, None]:
    """Yield each name with ``function(*tasks[name])`` once it is done. Closing the generator stops the rest.

    A task is tried again if its worker dies, or if it raises a ``WorkerError``. If that never helps, the
    error is yielded as its result. The progress bar shows the names of the tasks that are running.
    """
    if not tasks:
        return
    waiting = deque(tasks)
    running: dict[Future[Any], str] = {}
    failures: Counter[str] = Counter()
    executor = _cluster(scheduler) if scheduler else _cores(min(jobs or loky.cpu_count(), len(tasks)))
    with executor as pool, ProgressBar(disable=not progress) as bar:
        done, total = 0, len(tasks)
        results: Results = []
        while done < total:
            # Further tries come last, and run alone, since one death can take other tasks with it.
            while waiting and len(running) < (1 if waiting[0] in failures else pool.slots()):
                name = waiting.popleft()
                running[pool.submit(function, *tasks[name])] = name
            bar.show(f"{done:,} of {total:,} done, at {', '.join(running.values()):.60}", done / total)
            yield from results  # only now, so that no worker idles while the caller stores them
            results = []

            for future in wait(running, POLL, FIRST_COMPLETED).done:
                name = running.pop(future)
                try:
                    result = future.result()
                except (pool.death, WorkerError) as error:
                    result = error if isinstance(error, WorkerError) else WorkerError(WORKER_DIED)
                    failures[name] += 1
                    if failures[name] < TRIES:
                        waiting.append(name)
                        continue
                done += 1
                results.append((name, result))
        yield from results


def all_completed(function: Task, tasks: Tasks, jobs: int | None) -> Iterator[tuple[str, Any]]:
    """The same on this machine, for tasks that must all succeed."""
    with closing(completed(function, tasks, jobs)) as finished:
        for name, result in finished:
            if isinstance(result, WorkerError):
                raise WorkerError(f"{name} was not done: {result}")
            yield name, result


@contextmanager
def _cores(jobs: int) -> Iterator[Pool]:
    """Processes on this machine. When one dies, loky gives up all of them, and new ones take their place."""
    if multiprocessing.current_process().daemon:  # such as a worker of a Pool, which may have no children
        with ThreadPoolExecutor(1) as thread:
            yield Pool(thread.submit, lambda: 1, loky.BrokenProcessPool)
        return

    # A worker that is stopped cannot tidy up, so its temporary files go into a folder of ours.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "A worker (was restarted|stopped)", module="loky")  # it had grown
        variables = ONE_THREAD | {"TMPDIR": scratch, SAFE_PATH: "1"}
        new_executor = partial(
            loky.ProcessPoolExecutor, jobs, initializer=_set_up_worker, initargs=(os.getpid(),), env=variables
        )

        with _safe_path():
            executor = new_executor()

        def submit(*task: Any) -> Future[Any]:
            nonlocal executor
            with suppress(loky.BrokenProcessPool):
                return executor.submit(*task)
            executor = new_executor()
            return executor.submit(*task)

        try:
            yield Pool(submit, lambda: jobs, loky.BrokenProcessPool)
        finally:
            executor.shutdown(kill_workers=True)


@contextmanager
def _safe_path() -> Iterator[None]:
    """Loky's helper starts with the current folder first in its path, where a signal.py may lie."""
    is_ours = SAFE_PATH not in os.environ
    os.environ.setdefault(SAFE_PATH, "1")
    try:
        yield
    finally:
        if is_ours:
            del os.environ[SAFE_PATH]


def _set_up_worker(parent: int) -> None:
    """Leave Ctrl-C and a closed terminal to the parent, and never outlive it."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            psutil.Process(parent).wait()
        os._exit(1)

    os.environ.pop(SAFE_PATH, None)  # a notebook imports from the current folder
    for number in (signal.SIGINT, HANG_UP):  # only through a living worker can the parent end its kernel
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Pool]:
    """The workers of a Dask scheduler, however many it has at the moment."""
    try:
        import distributed
    except ImportError:
        raise ValueError("scheduler needs Dask: in the project's folder, run pip install '.[dask]'") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except Exception as error:
        raise ValueError(
            f"no scheduler of Dask {distributed.__version__} answers at {address!r}: {error}"
        ) from None
    versions = f"quantum-beating {__version__} and Dask {distributed.__version__}"

    def on_worker(task: bytes) -> Any:
        """Being nested, this travels as code and not as a name, so it runs even without the package."""
        import importlib.util

        package = importlib.util.find_spec("quantum_beating") and importlib.import_module("quantum_beating")
        dask = importlib.import_module("distributed")
        found = f"quantum-beating {getattr(package, '__version__', 'missing')} and Dask {dask.__version__}"
        if found != versions:
            raise ValueError(f"the worker {dask.get_worker().address} has {found}; install {versions}")
        function, *arguments = pickle.loads(task)
        return function(*arguments)

    def slots() -> int:
        if not client.nthreads():
            print("The scheduler has no workers. Waiting for them.", file=sys.stderr, flush=True)
            client.wait_for_workers(1)
        return sum(client.nthreads().values())

    with client:
        executor = client.get_executor(pure=False)
        try:
            yield Pool(
                lambda *task: executor.submit(on_worker, pickle.dumps(task)), slots, distributed.KilledWorker
            )
        except (OSError, CancelledError) as error:
            # The client is trying to connect again, and would log the end of that attempt with a traceback.
            with distributed.utils.silence_logging_cmgr("critical"):
                client.close()
            raise WorkerError(f"the connection to the Dask scheduler at {address} was lost") from error
