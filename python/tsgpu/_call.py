"""One call of the solver: its options, its progress, and what its reply raises or warns of."""

from __future__ import annotations

import math
import os
import sys
import time
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypedDict

from ._errors import Infeasible, SolverError, StoppedWarning, Unbounded
from ._process import exchange
from ._wire import Message

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True)
class Progress:
    """The state of a running call.

    Attributes
    ----------
    seconds
        The time since the call began.
    iterations, cost, lower_bound
        A single solve's steps and certified bounds so far. The cost is infinite until it has a certificate.
    done, total
        The pairs of a matrix or a batch that are finished, and all of them. Both are 0 for a single solve.
    """

    seconds: float
    iterations: int = 0
    cost: float = math.inf
    lower_bound: float = -math.inf
    done: int = 0
    total: int = 0

    def __str__(self) -> str:
        if self.total:
            return f"{self.seconds:.1f} s  {self.done} of {self.total} pairs"
        bounds = f"bounds {self.lower_bound:.7g} to {self.cost:.7g}" if self.cost < math.inf else "no certificate yet"
        return f"{self.seconds:.1f} s  step {self.iterations}  {bounds}"


class Options(TypedDict, total=False):
    """The keywords that every call takes.

    Attributes
    ----------
    threads
        The most CPU threads to use. It never changes a result.
    time_limit
        Seconds after which a solve returns its best certificate so far, with a StoppedWarning.
    progress
        True shows a live line on standard error. A function gets a Progress ten times a second, and at the end.
    backend
        "avx512", "avx2", "neon", "go" or "cuda", in place of the solver's own choice.
    method
        "fast" or "paper" runs that booster, with no shortcuts.
    seed
        Fixes every random choice.
    """

    threads: int | None
    time_limit: float | None
    progress: bool | Callable[[Progress], object] | None
    backend: str | None
    method: str | None
    seed: int | None


class Meter:
    """Passes progress to what the option ``progress`` asks for, while its ``with`` block lasts."""

    def __init__(self, options: Options) -> None:
        self.listener = options.get("progress")
        self.start = time.monotonic()
        self.width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.width:
            print(file=sys.stderr)

    def show(self, **state: Any) -> None:
        if not self.listener:
            return
        progress = Progress(time.monotonic() - self.start, **state)
        if callable(self.listener):
            self.listener(progress)
        else:
            line = f"tsgpu: {progress}".ljust(self.width)
            self.width = len(line)
            print("\r" + line, end="", file=sys.stderr, flush=True)

    def show_bounds(self, message: Message) -> None:
        bounds = {name: message[name] for name in ("cost", "lower_bound") if name in message}
        self.show(iterations=int(message.get("iterations", 0)), **bounds)


def call(
    fields: Mapping[str, Any],
    options: Options,
    working: Callable[[Message], None] | None = None,
    meanwhile: Callable[[], None] | None = None,
) -> Message:
    """Return the reply to a request, or raise the exception that it stands for."""
    if unknown := options.keys() - Options.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if fields.get("eps", 0) is None:
        raise TypeError("eps cannot be None; 0 asks for the optimum")
    reply = exchange({**fields, **options, "progress": bool(options.get("progress"))}, working, meanwhile)
    if "error" in reply:
        raise _exception(reply)
    return reply


def solve_one(fields: Mapping[str, Any], options: Options, meanwhile: Callable[[], None] | None = None) -> Message:
    """Make a call that solves one problem, with its progress and its warning."""
    with Meter(options) as meter:
        reply = call(fields, options, meter.show_bounds, meanwhile)
        meter.show_bounds(reply)
    if reply["status"] == "stopped":
        warn(f"the solve stopped short: its bounds hold, but their gap is {reply['gap']:.3g}")
    return reply


_EXCEPTIONS = {
    "input": ValueError,
    "infeasible": Infeasible,
    "unbounded": Unbounded,
    "time": TimeoutError,
}


def _exception(reply: Message) -> Exception:
    error = _EXCEPTIONS.get(reply["error"], SolverError)(reply["message"])
    if isinstance(error, Infeasible) and "cut" in reply:
        error.cut, error.shortfall = reply["cut"].tolist(), reply["shortfall"]
    elif isinstance(error, Unbounded):
        error.cycle = reply["cycle"].tolist()
    return error


def warn(message: str, category: type[Warning] = StoppedWarning) -> None:
    """Warn at the line that called into this package."""
    level, frame = 2, sys._getframe(1)
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
