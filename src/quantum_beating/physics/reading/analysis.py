"""What is derived from a run and is worth keeping. Each part is computed once, when it is first needed."""

import math
import warnings
from functools import cached_property

import numpy as np

from ...threads import one_thread
from ..arguments import Array
from ..run import Run
from ..stepping import Finish
from .check import confirmed_part
from .error import Comparison, compare, start_finer
from .extremes import Extremes, crossings, find_extremes, last_crossing
from .sampling import resolved_times
from .survey import Survey, take_survey
from .verdict import Verdict, judge, judge_early_end


class Analysis:
    """``finish`` takes the finer run to its end, once that is needed."""

    def __init__(self, run: Run, finish: Finish) -> None:
        self.run = run
        self.finish = finish

    @cached_property
    def comparison(self) -> Comparison:
        finer = self.finish(start_finer(self.run), "Estimating the error")
        with one_thread():
            return compare(self.run, finer)

    @property
    def has_estimate(self) -> bool:
        """Whether an error can be stated. For a run that has met a limit, only a self-check tries that."""
        return not self.run.stopped or self.run.blow_up_time is not None or "comparison" in vars(self)

    def check(self) -> None:
        """Keep only as much of the run as the finer run confirms. This must come before all else."""
        if self.run.t_end:
            self.run = confirmed_part(self.comparison)

    @cached_property
    def extremes(self) -> Extremes:
        with one_thread():
            return find_extremes(self.run)

    @cached_property
    def survey(self) -> Survey:
        with one_thread():
            return take_survey(self.run, self.extremes)

    @cached_property
    def times_with_peaks(self) -> Array:
        """The ``resolved_times``, and the two at which the intensities are highest."""
        resolved = resolved_times(self.run)
        if not self.run.is_adaptive:  # straight steps have their peaks on the grid
            return resolved
        t, moduli = self.extremes
        return np.union1d(resolved, t[moduli.argmax(axis=0)])

    def error(self, until: float) -> float:
        """The estimated error of the charges up to a time."""
        run, finer = self.run, self.comparison.finer
        both_blow_up = None not in (run.blow_up_time, finer.blow_up_time)
        if finer.t_end < until and not both_blow_up:
            warnings.warn(f"no error estimate: a finer run ends at t = {finer.t_end:.6g}", stacklevel=4)
            return math.inf
        return self.comparison.error(until)

    @property
    def blow_up_error(self) -> float:
        """The estimated error of the blow-up time; infinite if there is none, or none that is confirmed."""
        return math.inf if self.run.blow_up_time is None else self.comparison.blow_up_error

    def crossings(self) -> Array:
        """The times at which the intensities cross, by more than the error of that time."""
        if not self.run.t_end:
            return np.empty(0)
        return crossings(self.run, self.extremes, self.comparison.errors_until(self.extremes.t))

    def verdict(self, error: float) -> Verdict:
        """The verdict on charges that are known to within ``error``."""
        crossing = last_crossing(self.run, self.extremes, error)
        return judge(self.run, self.survey, crossing, error)

    def verdict_on_early_end(self) -> Verdict:
        return judge_early_end(self.run, self.blow_up_error)
