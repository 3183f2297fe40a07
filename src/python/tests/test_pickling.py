"""Functions of a main script, which no worker can import."""

from __future__ import annotations

import json
import random
import sys
import textwrap
from pathlib import Path
from typing import Any

import numpy
import pytest

from checkout import run
from rns_select._pickling import to_model_source
from test_worker import serve

SAVE = """
from rns_select._pickling import to_model_source
open("saved.txt", "w").write(to_model_source(simulate))
"""


def pickle_script(source: str) -> str:
    """The model file for the function `simulate` of a script."""
    Path("script.py").write_text(textwrap.dedent(source) + SAVE, encoding="utf-8")
    run(sys.executable, "-W", "error::UserWarning", "script.py")
    return Path("saved.txt").read_text()


def test_functions_that_hold_a_global_generator_are_seeded() -> None:
    model = pickle_script(
        """
        from random import gauss, random
        from numpy.random import normal
        simulate = lambda params, seed: {"gauss": gauss(0, 1), "random": random(), "normal": normal()}
        """
    )
    answers, _ = serve(model, seeds=(1, 2, 1))
    assert answers[0] == answers[2]
    assert len({draw for answer in answers[:2] for draw in answer["outputs"].values()}) == 6


@pytest.mark.parametrize("generator", [random.Random(1), numpy.random.RandomState(1), numpy.random.default_rng(1)])
def test_a_generator_made_outside_the_function_is_warned_of(generator: Any) -> None:
    with pytest.warns(UserWarning, match="voids the guarantee"):
        to_model_source(lambda params, seed: generator.random())


def test_a_cached_recursive_function_and_a_class_travel() -> None:
    model = pickle_script(
        """
        import dataclasses, functools

        @functools.cache
        def fibonacci(n):
            return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

        @dataclasses.dataclass
        class Model:
            n: int
            def __call__(self, params, seed):
                return fibonacci(self.n)

        simulate = Model(50)
        """
    )
    assert serve(model)[0] == [{"value": 12_586_269_025}]


def test_a_module_of_the_user_is_kept_as_it_was_in_memory() -> None:
    Path("shop.py").write_text("RATE = 1\ndef simulate(params, seed): return RATE\n")
    model = pickle_script("import shop; shop.RATE = 2; simulate = shop.simulate")
    Path("shop.py").write_text("def simulate(params, seed): return 3\n")
    assert serve(model)[0] == [{"value": 2}]


def test_a_module_that_cannot_be_copied_is_imported_with_a_warning() -> None:
    Path("shop.py").write_text("import threading\nL = threading.Lock()\ndef simulate(*_): return L.locked()\n")
    model = pickle_script(
        """
        import warnings
        from shop import simulate
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *place: open("warning.txt", "w").write(str(message))
        """
    )
    assert serve(model)[0] == [{"value": 0}]
    assert "will not notice an edit" in Path("warning.txt").read_text()


@pytest.mark.parametrize("start_method", ["fork", "spawn"])
def test_select_runs_in_a_process_of_either_start_method(start_method: str) -> None:
    script = f"""
        import json, multiprocessing, random
        import rns_select as rns

        def simulate(params, seed):
            return random.gauss(params["mean"], 1)

        def best(goal):
            return rns.select(simulate, [{{"mean": 0}}, {{"mean": 9}}], goal=goal, delta=1, seed=1)

        if __name__ == "__main__":
            with multiprocessing.get_context("{start_method}").Pool(2) as pool:
                results = pool.map(best, ["maximize", "minimize"])
            print(json.dumps({{result.directory.name: result.selected[0].name for result in results}}))
        """
    Path("script.py").write_text(textwrap.dedent(script))
    picks = json.loads(run(sys.executable, "script.py"))
    assert list(picks.values()) == ["mean=9", "mean=0"]
    assert sorted(picks) == ["simulate-1", "simulate-2"]
