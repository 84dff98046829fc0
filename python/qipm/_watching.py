"""Watching a job: its warnings and its progress."""

import sys
import time
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from types import FrameType
from typing import Any, Self

from . import _native
from ._errors import QipmWarning

# A job that ends sooner than this shows no progress.
_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2


@dataclass(frozen=True)
class Progress:
    """How far a job has come.

    Attributes:
        name: What is counted, such as "iterations", "points" or "shots".
        done: How many of those are finished.
        share: The share of the work that is finished, from 0 to 1. For a solve it is the share of
            the wanted digits.
        error: The largest DIMACS error of a solve's latest iterate.
    """

    name: str
    done: int
    share: float
    error: float | None

    def __str__(self) -> str:
        error = "" if self.error is None else f", error {self.error:.1e}"
        return f"{self.share:4.0%}, {self.done} {self.name}{error}"


def warn(message: str) -> None:
    """Warns at the line that called qipm."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and _is_ours(frame):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, QipmWarning, stacklevel=level)


def _is_ours(frame: FrameType) -> bool:
    return bool(frame.f_globals.get("__name__", "").partition(".")[0] == "qipm")


class Observer:
    """Hears from a job, on Python's thread. It takes its own keywords out of `options`."""

    def __init__(self, options: dict[str, Any], earlier_warnings: Iterable[str] = ()) -> None:
        self.earlier_warnings = list(earlier_warnings)
        self.reached: _native.Solution | None = None
        progress = options.pop("progress", None)
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise TypeError("`progress` must be True, False or a function")
        self._callback: Callable[[Progress], object] | None = (
            progress if callable(progress) else None
        )
        self.verbose = False
        self._has_line = _is_interactive() if progress is None else progress is True
        self._latest: Progress | None = None
        self._start = time.monotonic()
        self._next_drawing = self._start + (0 if progress is True else _QUIET_SECONDS)
        self._line = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._erase()

    def warn(self, message: str) -> None:
        self._erase()
        warn(message)

    def print_rows(self, rows: str) -> None:
        if self.verbose:
            self._erase()
            print(rows, end="", flush=True)

    def advance(self, name: str, done: int, share: float, error: float | None) -> None:
        self._latest = Progress(name, done, share, error)
        if self._callback is not None:
            self._callback(self._latest)
        self.tick()

    def tick(self) -> None:
        now = time.monotonic()
        if self._has_line and now >= self._next_drawing:
            self._next_drawing = now + _REDRAW_SECONDS
            self._draw(f"qipm: {now - self._start:.0f} s  {self._latest or ''}")

    def _draw(self, line: str) -> None:
        print(f"\r{line:{len(self._line)}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._line = line

    def _erase(self) -> None:
        if self._line:
            self._draw("")


def _is_interactive() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
