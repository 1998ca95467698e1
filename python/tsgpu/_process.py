"""The child processes that solve: one for each call under way, kept for the next.

A child ends when its pipes close, so this process must be the only one to hold them.
"""

from __future__ import annotations

import atexit
import contextlib
import errno
import io
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any, cast

from _tsgpu import program

from . import _wire
from ._errors import SolverError
from ._wire import Message

# Linux's default of 64 kB makes large arrays cost a context switch too often. Much more would let a few dozen children
# use up the 64 MB that all of a user's pipes may have.
_PIPE_SIZE = 256 << 10
_MOST_IDLE = os.cpu_count() or 1
_DYING_SECONDS = 5
_STALE_SECONDS = 0.02  # a sign of life that follows another so soon has queued up behind a slow listener

_children: set[_Child] = set()
_idle: list[_Child] = []
_starting = threading.RLock()  # keeps a fork from copying pipes that are not yet in _children


def exchange(
    request: Mapping[str, Any],
    working: Callable[[Message], None] | None = None,
    meanwhile: Callable[[], None] | None = None,
) -> Message:
    """Send a request and return its reply.

    `meanwhile` is called once the request is sent, and `working` with each sign of life. An exception, such as
    KeyboardInterrupt, ends the child: that stops its work at once, and leaves no half-read message behind.
    """
    parts = _wire.encode(request)
    child, heard = _take(), time.monotonic()
    try:
        child.send(parts)
        if meanwhile:
            meanwhile()
        while "working" in (reply := child.receive()):
            if working and time.monotonic() > heard + _STALE_SECONDS:
                working(reply)
                heard = time.monotonic()
    except BaseException:
        child.end()
        raise
    if "last" in reply or len(_idle) >= _MOST_IDLE:
        child.end()
    else:
        _idle.append(child)
    return reply


def _take() -> _Child:
    while True:
        try:
            child = _idle.pop()
        except IndexError:
            return _Child()
        if child.process.poll() is None:
            return child
        child.end()


class _Child:
    def __init__(self) -> None:
        path, flags = os.path.abspath(program()), 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NO_WINDOW  # and so no share in the console's Ctrl-C
        with _starting:
            try:
                self.process = subprocess.Popen(
                    [path, "serve"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    bufsize=0,
                    cwd=os.path.dirname(path),  # or the caller's folder could be neither removed nor unmounted
                    creationflags=flags,
                )
            except OSError as error:
                raise SolverError(f"cannot start the tsgpu program, {path}: {error.strerror}") from error
            self.requests = cast(io.FileIO, self.process.stdin)
            self.replies = cast(io.FileIO, self.process.stdout)
            _children.add(self)
        if sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):
                for pipe in self.requests, self.replies:
                    fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_SIZE)

    def send(self, parts: list[memoryview]) -> None:
        try:
            _wire.write(self.requests, parts)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows has the second for the first
                raise
            # The child has stopped reading. Its last reply, or else its exit status, will say why.

    def receive(self) -> Message:
        try:
            return _wire.read(self.replies)
        except EOFError:
            raise SolverError(f"the solver's process {self.fate()}; the next call starts a new one") from None

    def fate(self) -> str:
        try:
            status = self.process.wait(_DYING_SECONDS)
        except subprocess.TimeoutExpired:
            return "stopped answering"
        if status >= 0:
            return f"exited with status {status}, for the reason that it wrote to standard error"
        if sys.platform != "win32" and -status == signal.SIGKILL:
            return "was killed, as happens when memory runs out"
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"

    def end(self) -> None:
        self.process.kill()
        self.close()
        self.process.wait()

    def close(self) -> None:
        self.requests.close()
        self.replies.close()
        _children.discard(self)


def _disown() -> None:
    """In a forked process, let go of the parent's children."""
    global _starting
    _starting = threading.RLock()
    _idle.clear()
    for child in list(_children):
        child.process.returncode = 0  # so that it is neither signalled nor waited for
        child.close()


@atexit.register
def _end_idle() -> None:
    with contextlib.suppress(IndexError):
        while True:
            _idle.pop().end()


if sys.platform != "win32":
    os.register_at_fork(
        before=lambda: _starting.acquire(), after_in_parent=lambda: _starting.release(), after_in_child=_disown
    )
