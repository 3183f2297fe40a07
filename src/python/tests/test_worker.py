"""The script that serves a function, spoken to as the tool speaks to it."""

from __future__ import annotations

import json
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any, Sequence

from checkout import PATIENCE_SECONDS, ROOT

WORKER = ROOT / "src" / "python" / "rns_select" / "_worker.py"
LARGEST_SEED = 2**31 - 2


def serve(source: str, seeds: Sequence[int] = (1,), file: str = "sim.py") -> tuple[list[Any], str]:
    """The answers less their ids, and standard error. Every line of standard output must be an answer."""
    Path(file).write_text(textwrap.dedent(source), encoding="utf-8")
    requests = [{"id": i, "params": {"x": [1]}, "seed": seed << 22, "seed31": seed} for i, seed in enumerate(seeds)]
    done = subprocess.run(
        [sys.executable, WORKER, file, "simulate"],
        input="".join(json.dumps(request) + "\n" for request in requests),
        capture_output=True,
        encoding="utf-8",
        timeout=PATIENCE_SECONDS,
        check=True,
    )
    answers = [json.loads(line) for line in done.stdout.splitlines() if line]
    assert [answer.pop("id") for answer in answers] == list(range(len(seeds)))
    return answers, done.stderr


def test_printing_and_reading_cannot_reach_the_protocol() -> None:
    answers, log = serve(
        """
        import ctypes, os, subprocess, sys
        print('{"id": 0, "value": -1}')

        def simulate(params, seed):
            print("Łódź", end="")
            ctypes.CDLL(None).printf(b"from C")
            subprocess.run("echo from a child; cat", shell=True)
            return seed + len(sys.stdin.read()) + len(os.read(0, 100))
        """,
        seeds=range(1, 201),
    )
    assert answers == [{"value": seed} for seed in range(1, 201)]
    assert all(text in log for text in ("Łódź", "from C", "from a child"))


def test_numpy_and_pandas_values_count_and_nothing_else_passes_for_a_number() -> None:
    answers, _ = serve(
        """
        import collections, numpy as np, pandas as pd
        returned = [
            np.float32(0.5), np.int64(2), np.bool_(True), np.array([[3]]),
            pd.Series({"a": 1, "b": 2}), pd.DataFrame({"a": [1], "b": [2]}), collections.namedtuple("R", "a b")(1, 2),
            "1.5", None, pd.NA, np.array([1, 2]), np.complex128(1j), np.complex64(1j), np.array(["1"]), 10**400,
        ]
        simulate = lambda params, seed: returned[seed]
        """,
        seeds=range(15),
    )
    assert answers[:4] == [{"value": value} for value in (0.5, 2, 1, 3)]
    assert answers[4:7] == [{"outputs": {"a": 1, "b": 2}}] * 3
    assert [type(answer["value"]) for answer in answers[7:]] == [str] * 8


def test_the_global_generators_depend_on_the_seed_alone_even_if_numpy_is_imported_late() -> None:
    answers, _ = serve(
        """
        import random

        def simulate(params, seed):
            import numpy as np
            draws = {"random": random.random(), "numpy": np.random.random()}
            random.seed(seed)
            np.random.seed(seed)
            rng = np.random.default_rng(seed)
            return {**draws, "own random": random.random(), "own numpy": np.random.random(), "own rng": rng.random()}
        """,
        seeds=(1, LARGEST_SEED, 1),
    )
    assert answers[0] == answers[2]
    assert len({draw for answer in answers[:2] for draw in answer["outputs"].values()}) == 10


def test_what_is_drawn_on_import_is_the_same_in_every_process_and_numpy_is_not_imported() -> None:
    source = """
        import random, sys
        drawn = random.random()
        simulate = lambda params, seed: {"drawn": drawn, "numpy": "numpy" in sys.modules}
        """
    first, _ = serve(source, seeds=[1])
    second, _ = serve(source, seeds=[2])
    assert first == second
    assert first[0]["outputs"]["numpy"] == 0


def test_a_model_imports_its_neighbours_and_does_not_run_as_main() -> None:
    Path("models").mkdir()
    Path("models/rates.py").write_text("RATE = 7")
    answers, _ = serve(
        """
        from __future__ import annotations
        import dataclasses, rates
        assert __name__ != "__main__"

        @dataclasses.dataclass
        class Shop:
            rate: int

        simulate = lambda params, seed: Shop(rates.RATE).rate + params["x"].pop()
        """,
        seeds=(1, 2),
        file="models/shop.py",
    )
    assert answers == [{"value": 8}] * 2


def test_a_long_traceback_keeps_the_models_line_among_the_last_twenty() -> None:
    answers, log = serve(
        """
        import pandas

        def simulate(params, seed):
            return pandas.DataFrame({"a": [1]}).loc[0, "missing"]
        """
    )
    assert answers == [{"error": "KeyError: 'missing'"}]
    assert 'sim.py", line 5, in simulate' in "\n".join(log.splitlines()[-20:])
    assert "_worker.py" not in log


def test_a_model_that_cannot_be_loaded_or_exits_is_an_error() -> None:
    assert serve("def other(): pass")[0] == [{"error": "LookupError: sim.py has no function named 'simulate'."}]
    assert serve("def simulate(:")[0][0]["error"].startswith("SyntaxError")
    assert serve("import sys; simulate = lambda params, seed: sys.exit(5)")[0] == [{"error": "SystemExit: 5"}]
