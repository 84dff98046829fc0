"""Exceptions and warnings. A file that cannot be opened or written raises the usual `OSError`."""

from os import PathLike


class Error(Exception):
    """The base of qipm's exceptions."""


class InputError(Error, ValueError):
    """The data or an option are wrong, or do not fit together."""


class ParseError(InputError):
    """A file or a text cannot be understood.

    Attributes:
        path: The file, unless the text was given in memory.
        line: The line of the fault, counted from 1, if it has one.
        column: The character in that line, counted from 1, if it has one.
    """

    def __init__(
        self,
        message: str,
        path: str | PathLike[str] | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(message)
        self.path, self.line, self.column = path, line, column


class OutOfReachError(Error, ValueError):
    """The work is past a stated limit. The message names any option that would help."""


class ComputationError(Error, RuntimeError):
    """The job began, and did not reach its result."""


class QipmWarning(UserWarning):
    """Something was doubtful in the input, or a result shows less than it suggests."""
