"""The files that a job is asked to write."""

from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._arrays import is_path
from ._options import Path


def check_outputs(outputs: Iterable[Any], inputs: Iterable[Any]) -> None:
    """Refuses, before any work, an output that cannot be written or would destroy an input."""
    given = [path for path in outputs if path is not None]
    for path in given:
        if not is_path(path):
            raise TypeError(f"the name of an output must be a path, not {type(path).__name__}")
    _native.check_outputs(given, list(filter(is_path, inputs)))


def write(contents: Mapping[Path, str]) -> None:
    """Writes each file whole, or none of them."""
    _native.write_files(list(contents.items()))
