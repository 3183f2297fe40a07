"""One day of a walk-in clinic, as a function for RnS.

Patients arrive at random, with a rush in the morning. A nurse sees each one, and sends
most on to a doctor. The doors close after eight hours, and the staff stay until the
last patient has left. Times are in minutes.
"""

import heapq
import math
import random

ARRIVALS_PER_HOUR = [16, 20, 17, 12, 9, 10, 13, 9]
CLOSING = 60 * len(ARRIVALS_PER_HOUR)
NURSE_MINUTES, DOCTOR_MINUTES = 9.0, 16.0
SHARE_REFERRED = 0.7
NURSE_WAGE, DOCTOR_WAGE, WAITING_COST = 40.0, 110.0, 30.0  # each for an hour
OVERTIME_FACTOR = 1.5


class Pool:
    """Staff who serve one queue in the order of arrival."""

    def __init__(self, size: int) -> None:
        self.free_at = [0.0] * size
        self.waited = 0.0

    def serve(self, arrival: float, duration: float) -> float:
        """Returns the time at which the patient leaves."""
        start = max(arrival, self.free_at[0])
        self.waited += start - arrival
        heapq.heapreplace(self.free_at, start + duration)
        return start + duration

    def paid_hours(self) -> float:
        return sum(CLOSING + OVERTIME_FACTOR * max(0.0, end - CLOSING) for end in self.free_at) / 60


def arrivals(rng: random.Random) -> list[float]:
    """A Poisson process whose rate changes on the hour."""
    times = []
    for hour, rate in enumerate(ARRIVALS_PER_HOUR):
        clock = 60.0 * hour
        while (clock := clock + rng.expovariate(rate / 60)) < 60 * (hour + 1):
            times.append(clock)
    return times


def duration(rng: random.Random, mean: float, sigma: float = 0.5) -> float:
    return rng.lognormvariate(math.log(mean) - sigma**2 / 2, sigma)


def simulate(params: dict[str, int], seed: int) -> dict[str, float]:
    # Each patient's needs are drawn whatever the staffing, so that under common random
    # numbers every plan faces the very same day.
    rng = random.Random(seed)
    nurses, doctors = Pool(params["nurses"]), Pool(params["doctors"])
    patients = arrivals(rng)
    referred = []
    for arrival in patients:
        seen = nurses.serve(arrival, duration(rng, NURSE_MINUTES))
        if rng.random() < SHARE_REFERRED:
            referred.append((seen, duration(rng, DOCTOR_MINUTES)))
    for seen, minutes in sorted(referred):
        doctors.serve(seen, minutes)

    waited = nurses.waited + doctors.waited
    wages = NURSE_WAGE * nurses.paid_hours() + DOCTOR_WAGE * doctors.paid_hours()
    return {
        "cost": wages + WAITING_COST * waited / 60,
        "mean_wait": waited / max(1, len(patients)),
        "overtime": max(CLOSING, *nurses.free_at, *doctors.free_at) - CLOSING,
    }
