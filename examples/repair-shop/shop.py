"""A month in a machine shop, in SimPy. Times are in hours.

A machine that fails is replaced by a spare if there is one, and goes to be repaired. Each hour
for which a machine's place stays empty loses production.
"""

import random
from typing import Any, Generator

import simpy

Process = Generator[simpy.Event, Any, None]

HOURS = 720
MACHINES = 10
HOURS_TO_FAILURE, HOURS_TO_REPAIR = 60.0, 8.0
REPAIRER_COST, SPARE_COST, DOWNTIME_COST = 35.0, 12.0, 150.0  # each for an hour


def simulate(params: dict[str, int], seed: int) -> dict[str, float]:
    rng = random.Random(seed)
    env = simpy.Environment()
    repairers = simpy.Resource(env, params["repairers"])
    spares = simpy.Container(env, init=params["spares"])
    hours_worked: list[float] = []

    def repair() -> Process:
        with repairers.request() as turn:
            yield turn
            yield env.timeout(rng.expovariate(1 / HOURS_TO_REPAIR))
        yield spares.put(1)

    def operate() -> Process:
        while True:
            life = rng.expovariate(1 / HOURS_TO_FAILURE)
            hours_worked.append(min(life, HOURS - env.now))
            yield env.timeout(life)
            env.process(repair())
            yield spares.get(1)

    for _ in range(MACHINES):
        env.process(operate())
    env.run(until=HOURS)

    machines_down = MACHINES - sum(hours_worked) / HOURS
    cost = REPAIRER_COST * params["repairers"] + SPARE_COST * params["spares"] + DOWNTIME_COST * machines_down
    return {"cost": cost, "machines_down": machines_down}
