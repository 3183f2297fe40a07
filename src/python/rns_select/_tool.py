"""Finds the `rns` tool and runs it."""

from __future__ import annotations

import contextlib
import enum
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, Iterator, Mapping, Sequence

from ._errors import InputError, ModelError, RnsError
from ._progress import MESSAGE_PREFIX, Progress
from ._values import is_list, to_json

POLL_SECONDS = 0.05

# Windows has no signal to ask the tool to stop. A console's Ctrl-C reaches it directly, and gets this long to work.
WINDOWS_STOP_SECONDS = 3

# This program stops the tool if its own input ends, which happens when the Python process that started both has died.
WATCHDOG = "import os, signal, sys; sys.stdin.read(); os.kill(int(sys.argv[1]), signal.SIGTERM)"


class ExitCode(enum.IntEnum):
    DONE = 0
    BAD_INPUT = 2
    MODEL_FAILED = 3
    STOPPED = 4


@dataclass(frozen=True)
class Outcome:
    """What one call of the tool printed, and how it ended."""

    exit_code: int
    output: str
    errors: str
    was_interrupted: bool

    def check(self, own_file: Path | None = None) -> None:
        """Raises if there is no answer. Places in `own_file`, which the user never saw, are left out of the message."""
        if self.was_interrupted:
            raise KeyboardInterrupt
        if self.output and self.exit_code in (ExitCode.DONE, ExitCode.STOPPED):
            return

        first_message = re.search(f"(?m)^{MESSAGE_PREFIX}", self.errors)
        if first_message is None:
            raise RnsError(f"The rns tool ended with code {self.exit_code}.\n{self.errors}".strip())
        message = re.sub(f"(?m)^{MESSAGE_PREFIX}", "", self.errors[first_message.start():]).strip()
        if own_file is not None:
            message = re.sub(re.escape(str(own_file)) + r"(:\d+)?: ", "", message)
        if self.exit_code == ExitCode.BAD_INPUT:
            raise InputError(message)
        if self.exit_code == ExitCode.MODEL_FAILED:
            raise ModelError(message)
        raise RnsError(message)


def find_tool() -> str:
    carried = Path(__file__).parent / "tool" / ("rns.exe" if sys.platform == "win32" else "rns")
    tool = os.environ.get("RNS_TOOL") or str(carried)
    if not os.path.isfile(tool):
        raise RnsError(f"There is no rns tool at {tool}. Install a wheel of rns-select, or set RNS_TOOL to the tool.")
    return os.path.abspath(tool)


def to_flags(options: Mapping[str, Any]) -> list[str]:
    """Turns keyword arguments into flags. True is a bare flag, None and False are left out, and a list repeats one."""
    flags = []
    for name, option in options.items():
        flag = "--" + name.replace("_", "-")
        for value in option if is_list(option) else [option]:
            plain = json.loads(to_json(value))
            if plain is True:
                flags.append(flag)
            elif isinstance(plain, str):
                flags.append(f"{flag}={plain}")
            elif plain is not None and plain is not False:
                flags.append(f"{flag}={to_json(plain)}")
    return flags


def run_tool(arguments: Sequence[str], progress: bool = False) -> Outcome:
    """Runs the tool to its end. The first Ctrl-C asks it to stop and save its work, and a second kills it."""
    # Files are polled because a blocking read of a pipe cannot be interrupted on Windows.
    with tempfile.TemporaryDirectory(prefix="rns-") as folder:
        output = Path(folder, "output")
        errors = Path(folder, "errors")
        with _start(arguments, output, errors) as process, errors.open("rb") as unread:
            was_interrupted = _follow(process, unread, Progress(progress))
        return Outcome(process.returncode, _read_text(output), _read_text(errors), was_interrupted)


def _read_text(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace").rstrip()


@contextlib.contextmanager
def _start(arguments: Sequence[str], output: Path, errors: Path) -> Iterator[subprocess.Popen[bytes]]:
    """Starts the tool, and sees that it outlives neither the `with` block nor this process."""
    # A second signal ends the tool at once. In a session of its own it gets only the one that is passed on to it.
    with output.open("wb") as stdout, errors.open("wb") as stderr:
        process = subprocess.Popen(
            [find_tool(), *arguments], stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, start_new_session=True
        )
    with contextlib.ExitStack() as cleanup:
        cleanup.enter_context(process)
        cleanup.callback(process.kill)
        watchdog = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", WATCHDOG, str(process.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        cleanup.enter_context(watchdog)
        cleanup.callback(watchdog.kill)
        yield process


def _follow(process: subprocess.Popen[bytes], errors: BinaryIO, progress: Progress) -> bool:
    """Shows progress until the tool has ended, and returns whether Ctrl-C was pressed."""
    try:
        pending = b""
        is_running = True
        while is_running:
            time.sleep(POLL_SECONDS)
            is_running = process.poll() is None
            *lines, pending = (pending + errors.read()).split(b"\n")
            for line in lines:
                progress.show(line.decode("utf-8", "replace").rstrip())
        return False
    except KeyboardInterrupt:
        if sys.platform == "win32":
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(WINDOWS_STOP_SECONDS)
        process.terminate()
        process.wait()
        return True
    finally:
        progress.clear()
