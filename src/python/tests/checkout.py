"""Where the tests find the repository's files, and how they run programs."""

from __future__ import annotations

import os
import re
import subprocess
import time
from pathlib import Path
from typing import Any, Callable

ROOT = Path(__file__).resolve().parents[3]
TOOL = ROOT / "artifacts" / "bin" / "RnS.Cli" / "debug" / "rns"

# Only a hang takes this long. A build of the tool can take over ten minutes on a busy machine.
PATIENCE_SECONDS = 1800


def run(*command: str | os.PathLike[str], expect: int = 0, **options: Any) -> str:
    """Returns standard output, which must be UTF-8."""
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE_SECONDS, **options)
    assert done.returncode == expect, (done.stdout + done.stderr).decode(errors="replace")
    return done.stdout.decode()


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def python_example(page: str) -> str:
    """The first block of Python on a page of the manual."""
    block = re.search(r"^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    assert block is not None
    return block[1]


def without_timing(result: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in result.items() if key != "timing"}
