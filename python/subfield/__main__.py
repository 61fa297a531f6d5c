"""`python -m subfield` is the command."""

import os
import signal
import sys

from .batches import COMMAND


def main() -> None:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and would pass that on.
    os.execv(COMMAND, ["subfield", *sys.argv[1:]])


if __name__ == "__main__":
    main()
