"""Running tasks on whichever joblib backend is active."""

from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager
from functools import cache
from itertools import islice
from threading import Lock
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from joblib.parallel import get_active_backend
from sklearn.utils.parallel import Parallel, delayed
from threadpoolctl import ThreadpoolController

from ._checks import check_count

_MOST_JOBS = 10_000
_TASKS_PER_WORKER = 4  # in a round, where results cannot be had one by one


def check_jobs(n_jobs: Any) -> int:
    """Return the number of workers that `n_jobs` stands for."""
    if n_jobs is not None and not (isinstance(n_jobs, int | np.integer) and n_jobs):
        raise ValueError(
            f"n_jobs must be None, a number of workers, or -1 for all; got {n_jobs!r}."
        )
    check_count(abs(n_jobs or 1), "n_jobs", maximum=_MOST_JOBS)
    return effective_n_jobs(n_jobs)


def run_tasks(
    function: Callable[..., Any],
    arguments: Iterable[tuple[Any, ...]],
    n_jobs: int | None,
    *,
    prefer: str | None = None,
    in_order: bool = True,
) -> Generator[Any, None, None]:
    """Yield ``function(*args)`` for each of the `arguments`, as it becomes known."""
    backend, _ = get_active_backend(prefer=prefer)
    if client := _client_with_one_thread(backend):
        for args in arguments:
            yield client.submit(function, *args, pure=False).result()
        return
    tasks = (delayed(function)(*args) for args in arguments)
    if backend.supports_return_generator:
        form = "generator" if in_order else "generator_unordered"
        yield from Parallel(n_jobs, prefer=prefer, return_as=form, batch_size=1)(tasks)
        return
    with Parallel(n_jobs, prefer=prefer) as parallel:
        while batch := list(
            islice(tasks, _TASKS_PER_WORKER * effective_n_jobs(n_jobs))
        ):
            yield from parallel(batch)


def _client_with_one_thread(backend: Any) -> Any:
    """Return the client of a Dask cluster that joblib would pass over as too small."""
    client = getattr(backend, "client", None)
    if client is None or backend.nesting_level or sum(client.nthreads().values()) != 1:
        return None
    return client


class _OneThread(AbstractContextManager[None]):
    """A limit that the first to enter sets, and the last to leave lifts."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._users = 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limit = _controller().limit(limits=1)
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.restore_original_limits()


_ONE_THREAD = _OneThread()


def one_thread() -> AbstractContextManager[None]:
    """Hold BLAS to one thread, also from several threads at once.

    On systems this small more threads cost time, and change the order of sums.
    """
    return _ONE_THREAD


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()
