"""An oracle over mpi4py's ranks, which all run the same script.

Rank 0 makes each call while the others serve it, and then gives them its result or its exception."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast

from dyndist._native import Handle

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

Result = TypeVar("Result")


class Ranks:
    def __init__(self, comm: Intracomm) -> None:
        from mpi4py import MPI
        from mpi4py.util import pkl5  # it has no limit of 2 GiB

        self.comm = comm.Dup()
        self.is_first = comm.rank == 0
        self._objects = pkl5.Intracomm(self.comm)
        self._is_finalized = MPI.Is_finalized
        machine = cast("Intracomm", self.comm.Split_type(MPI.COMM_TYPE_SHARED))
        self.place = (self.comm, comm.rank, comm.size, machine.bcast(comm.rank), MPI.PROC_NULL)
        machine.Free()
        self.may_use_threads = comm.allreduce(MPI.Query_thread() >= MPI.THREAD_FUNNELED, MPI.LAND)

    def from_first(self, make: Callable[[], Result]) -> Result:
        outcome: tuple[Any, BaseException | None] = (None, None)
        if self.is_first:
            try:
                outcome = (make(), None)
            except BaseException as failure:
                outcome = (None, failure)
        shared = self._objects.bcast(outcome)
        result, raised = outcome if self.is_first else shared
        if raised is not None:
            raise raised
        return cast("Result", result)

    def close(self) -> None:
        if self.comm and not self._is_finalized():
            self.comm.Free()


class SharedHandle:
    """Has a Handle's methods."""

    def __init__(self, handle: Handle, ranks: Ranks) -> None:
        self._handle = handle
        self._ranks = ranks
        self._lock = threading.RLock()

    def __getattr__(self, name: str) -> Callable[..., Any]:
        method = getattr(self._handle, name)

        def lead(*arguments: Any) -> Any:
            try:
                return method(*arguments)
            finally:
                self._handle.pause()

        def together(*arguments: Any) -> Any:
            with self._lock:
                if not self._ranks.comm:
                    return method(*arguments)  # which says that it is closed
                self._handle.serve()
                return self._ranks.from_first(lambda: lead(*arguments))

        return together

    def close(self) -> None:
        with self._lock:
            self._handle.close()
            self._ranks.close()
