"""Makes it safe to fork. A child that is forked amid a render would inherit locks that nobody releases."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from . import _native


class ForkGate:
    """A fork waits for the calls under way, holds up new ones, and ends the worker threads."""

    def __init__(self) -> None:
        self._start()
        os.register_at_fork(before=self._close, after_in_parent=self._open, after_in_child=self._start)

    def _start(self) -> None:
        self._door = threading.RLock()
        self._calls: dict[threading.Lock, int] = {}  # Each lock is held for one call, by that thread.
        self._workers = _native.Workers()

    @contextmanager
    def call(self) -> Iterator[None]:
        under_way = threading.Lock()
        with under_way:
            try:
                with self._door:
                    self._calls[under_way] = threading.get_ident()
                yield
            finally:
                self._workers.leave()
                self._calls.pop(under_way, None)

    def _close(self) -> None:
        self._door.acquire()
        for under_way, thread in self._calls.copy().items():
            # A signal handler may fork amid its own thread's call.
            if thread != threading.get_ident():
                with under_way:
                    pass
        self._workers.end()

    def _open(self) -> None:
        self._workers = _native.Workers()
        self._door.release()
