"""The `qipm` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command on this process's arguments, and returns its exit code."""
    # The command handles signals on a thread of its own. That is why importing qipm must not
    # import numpy, whose threads would take them first.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["qipm", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
