"""The weights of a step cost more than the step, so those used last are kept, also between runs."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, NamedTuple, TypeVar

MAX_KEPT = 80_000  # modes, at about 400 bytes each
MIN_KEPT = 6  # sets of weights, however large: two lengths of step need so many
Weights = TypeVar("Weights")


class Entry(NamedTuple):
    modes: int
    weights: Any


class WeightCache:
    """Like ``functools.lru_cache``, which cannot go by the size of what it keeps."""

    def __init__(self) -> None:
        self.entries: OrderedDict[Hashable, Entry] = OrderedDict()  # in the order of their last use
        self.modes = 0
        self.lock = Lock()

    def __call__(self, key: Hashable, modes: int, make: Callable[[], Weights]) -> Weights:
        """What ``make`` returns, which must depend on nothing but ``key``. Its size is so many modes."""
        with self.lock:
            if key in self.entries:
                self.entries.move_to_end(key)
                return self.entries[key].weights
        weights = make()
        with self.lock:
            self._keep(key, Entry(modes, weights))
        return weights

    def _keep(self, key: Hashable, entry: Entry) -> None:
        if key in self.entries:  # another thread was quicker
            return
        self.entries[key] = entry
        self.modes += entry.modes
        while self.modes > MAX_KEPT and len(self.entries) > MIN_KEPT:
            _, oldest = self.entries.popitem(last=False)
            self.modes -= oldest.modes


reused = WeightCache()
