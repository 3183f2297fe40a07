from __future__ import annotations

import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import Iterator

import pytest

import rns_select as rns
from checkout import PATIENCE_SECONDS, wait_until

# The model holds the run until the file `go` exists.
SCRIPT = """
import os, random, signal, time
import rns_select as rns
signal.signal(signal.SIGINT, signal.default_int_handler)

def simulate(params, seed):
    while not os.path.exists("go"):
        open("waiting", "w").close()
        time.sleep(0.05)
    return random.gauss(params["mean"], 1)

try:
    rns.select(simulate, [{"mean": 0}, {"mean": 9}], goal="maximize", delta=1, seed=1, out="run")
except KeyboardInterrupt as interrupt:
    print(interrupt.result.stopped_by, interrupt.result.guarantee.met, interrupt)
"""


@pytest.fixture
def script() -> Iterator[subprocess.Popen[str]]:
    command = [sys.executable, "-c", SCRIPT]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            wait_until(lambda: Path("waiting").exists() or process.poll() is not None)
            yield process
        finally:
            process.kill()


def test_ctrl_c_raises_with_the_result_so_far_and_the_run_resumes(script: subprocess.Popen[str]) -> None:
    # A terminal and Jupyter both signal the whole group.
    os.killpg(script.pid, signal.SIGINT)
    output, _ = script.communicate(timeout=PATIENCE_SECONDS)
    assert output.startswith("cancelled False Finished work is kept. To go on: rns_select.resume(")

    Path("go").touch()
    assert rns.resume("run").selected[0].name == "mean=9"


def test_the_tool_stops_when_python_is_killed(script: subprocess.Popen[str]) -> None:
    os.killpg(script.pid, signal.SIGKILL)
    wait_until(Path("run/result.json").exists)
    assert '"stopped_by": "cancelled"' in Path("run/result.json").read_text()
