"""A method takes one step when it is asked to, as the solvers behind SciPy's ``solve_ivp`` do.

``run_to_the_end`` is the loop of ``solve``. Any other caller may have its own::

    method = start(problem, t_end)
    while not method.finished and there_is_time():
        method.step()
    so_far = Solution(method.record())

It may then go on stepping, or drop the method. The charges are the same however often it pauses.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable

from ..progress import pause, run_progress
from ..threads import one_thread
from .arguments import OutOfReach
from .run import Run, Statistics
from .trajectory import Trajectory


class Method(ABC):
    """Fills ``path`` up to ``t_end``, unless it has ``stopped`` earlier for the reason that this gives."""

    advice = ""  # for a run that has met a limit

    def __init__(self, name: str, path: Trajectory, t_end: float, tol: float) -> None:
        self.name = name
        self.path = path
        self.problem = path.problem
        self.t_end = t_end
        self.tol = tol
        self.counts: Counter[str] = Counter()  # for the ``Statistics``
        self.stopped = ""
        self.blow_up_time: float | None = None

    @property
    def finished(self) -> bool:
        return bool(self.stopped) or self.path.end >= self.t_end

    def step(self) -> None:
        """Append one step to the path, or stop. After an interruption in here, the method must be dropped."""
        if self.finished:
            raise RuntimeError("this run has finished, and takes no further step")
        try:
            self._advance()
        except OutOfReach as obstacle:
            advice = self.problem.law.remark_on_a_stop or self.advice
            self.stopped = f"stopped at t = {self.path.end:.9g}: {obstacle}.{advice}"

    @abstractmethod
    def _advance(self) -> None:
        """Append one step, or raise ``OutOfReach``."""

    def record(self) -> Run:
        """The run so far."""
        path = self.path if self.finished else self.path.copy()
        stats = Statistics(len(path), **self.counts)
        return Run(path, self.name, self.tol, stats, self.blow_up_time, self.stopped)


Finish = Callable[[Method, str], Run]  # a loop that takes a method as far as it gets, under a label


def run_to_the_end(method: Method, label: str, progress: bool = False) -> Run:
    """Take a method as far as it gets. With ``progress``, a bar shows how far that is."""
    name = f"{label} {method.problem.law.in_words}"
    with one_thread(), run_progress(progress) as show:
        while not method.finished:
            t = method.path.end
            show(f"{name}: t = {t:.6g} of {method.t_end:g}", t / method.t_end)
            method.step()
            pause()
    return method.record()
