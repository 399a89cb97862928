"""The `queens` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line, and returns its exit code."""
    # The command handles Ctrl-C itself, as the binary does.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["queens", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
