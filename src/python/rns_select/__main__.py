"""The `rns` command, which is also `python -m rns_select`."""

import os
import signal
import subprocess
import sys

from ._errors import RnsError
from ._tool import find_tool


def main() -> None:
    try:
        command = [find_tool(), *sys.argv[1:]]
    except RnsError as error:
        sys.exit(f"rns: {error}")
    if sys.platform != "win32":
        os.execv(command[0], command)

    # Windows cannot replace a process. Ctrl-C reaches the tool as well, and this process waits for it to stop.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
