"""What is derived from a run and is worth keeping. Each part is computed once, when it is first needed."""

import math
import warnings
from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...threads import one_thread
from ..arguments import Array
from ..run import Run
from ..stepping import Method, run_to_the_end
from .error import error_of_blow_up, error_of_charges, start_finer
from .extremes import Extremes, find_extremes, last_crossing
from .sampling import resolved_times
from .survey import Survey, take_survey
from .verdict import Verdict, judge, judge_early_end


class Analysis:
    def __init__(self, run: Run, progress: bool) -> None:
        self.run = run
        self.progress = progress

    def make_finer_by(self, finish: Callable[[Method], Run]) -> None:
        """Let a caller step the ``finer`` run itself, unless that is there already."""
        if "finer" not in vars(self):
            self.finer = finish(start_finer(self.run))

    @cached_property
    def finer(self) -> Run:
        return run_to_the_end(start_finer(self.run), self.progress, "Estimating the error")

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
        run, finer = self.run, self.finer
        both_blow_up = None not in (run.blow_up_time, finer.blow_up_time)
        if finer.t_end < until and not both_blow_up:
            warnings.warn(f"no error estimate: a finer run ends at t = {finer.t_end:.6g}", stacklevel=4)
            return math.inf
        with one_thread():
            return error_of_charges(run, finer, until)

    @property
    def blow_up_error(self) -> float:
        """The estimated error of the blow-up time; infinite if there is none, or none that is confirmed."""
        return math.inf if self.run.blow_up_time is None else error_of_blow_up(self.run, self.finer)

    def verdict(self, error: float, period: float) -> Verdict:
        """For charges that are known to within ``error``, in wells whose linear beat takes ``period``."""
        crossing = last_crossing(self.run, self.extremes, error)
        return judge(self.run, self.survey, crossing, error, period)

    def verdict_on_early_end(self) -> Verdict:
        return judge_early_end(self.run, self.blow_up_error)
