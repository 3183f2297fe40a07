"""Select the best design of a stochastic simulation, with a stated statistical guarantee.

The statistics are those of the `rns` tool, which this package carries and drives.
"""

from ._analysis import Analysis, Interval, analyze
from ._errors import InputError, Interrupted, ModelError, RnsError
from ._results import Estimate, Guarantee, Result, Timing, Unseen
from ._selection import resume, select

__all__ = [
    "Analysis",
    "Estimate",
    "Guarantee",
    "InputError",
    "Interrupted",
    "Interval",
    "ModelError",
    "Result",
    "RnsError",
    "Timing",
    "Unseen",
    "analyze",
    "resume",
    "select",
]
