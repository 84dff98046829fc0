"""The solves that fit.py and validate.py measure, and the estimates from their sizes."""

import argparse
import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import blocks
from common import Json, Qipm

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True)
class Problem:
    """A problem, and the precision to solve it to.

    `size` is the n of a family of `qipm generate`, the cones of the family "blocks", or the path
    of a file.
    """

    family: str
    size: int | str | Path
    m: int | None = None
    eps: float = 1e-6
    seed: int = 0

    def is_degenerate(self) -> bool:
        """Lovász θ seldom has a unique solution. The other generated families almost surely do."""
        return self.family == "theta"

    def write(self, qipm: Qipm, folder: Path) -> Path:
        if isinstance(self.size, Path):
            return Path(shutil.copy(self.size, folder))
        path = folder / ("p.cbf" if self.family in ("blocks", "portfolio") else "p.dat-s")
        if isinstance(self.size, str):
            path.write_text(blocks.random_cbf(self.size, self.m or 1, self.seed))
        else:
            sizes = [f"--n={self.size}", *([f"--m={self.m}"] if self.m else [])]
            qipm.text("generate", self.family, *sizes, f"--seed={self.seed}", "-o", path)
        return path


class Solves:
    """Runs solves, and keeps them in a folder if it is given one."""

    def __init__(self, args: argparse.Namespace) -> None:
        self.qipm, self.cache, self.jobs = Qipm(), args.cache, args.jobs

    @staticmethod
    def add_flags(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--cache", type=Path, help="keep the solves here, and reuse those kept")
        parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="solves at once")
        parser.add_argument("--quick", action="store_true", help="try a few, and write no file")

    def each(self, work: Callable[[T], U], items: Iterable[T]) -> list[U]:
        with ThreadPoolExecutor(self.jobs) as pool:
            return list(pool.map(work, items))

    def measure(self, problem: Problem, flags: str) -> Json | None:
        """`qipm estimate PROBLEM`, or None if the solve does not reach its answer in one form."""
        name = hashlib.sha256(f"{problem} {flags}".encode()).hexdigest()[:16]
        kept = self.cache and self.cache / f"{name}.json"
        if kept and kept.exists():
            text = kept.read_text()
        else:
            text = self._solve(problem, flags)
            if kept:
                kept.parent.mkdir(parents=True, exist_ok=True)
                kept.write_text(text)
        estimate: Json | None = json.loads(text)
        return estimate if estimate and estimate["calibration"] else None

    def _solve(self, problem: Problem, flags: str) -> str:
        with tempfile.TemporaryDirectory() as folder:
            path = problem.write(self.qipm, Path(folder))
            arguments = [f"--eps={problem.eps}", "--threads=1", "--json", *flags.split()]
            result = self.qipm.run("estimate", path, *arguments, cwd=Path(folder))
        if result.returncode not in (0, 1):
            raise RuntimeError(f"{problem} {flags}: {result.stderr}")
        return result.stdout if result.returncode == 0 else "null"

    def from_sizes(self, solve: Json, flags: str) -> Json:
        """The expected case for the sizes that the estimate of a solve printed."""
        sizes = [f"--{name}={solve[name]}" for name in ("cones", "m", "kappa", "eps")]
        arguments = [*sizes, *flags.split(), "--case=expected", "--threads=1", "--json"]
        estimate: Json = json.loads(self.qipm.text("estimate", *arguments))
        return estimate
