"""Progress bars. Long work calls `report`, and its caller decides whether to show a bar."""

import sys
import time
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from statistics import fmean

COMPILING = "compiling kernels"

_DELAY = 2.0  # seconds: quicker work shows no bar
_BAR = "{desc} {percentage:3.0f}% |{bar}| {elapsed} so far{postfix}"
_NO_BAR = "{desc}, {elapsed} so far"

# A watcher gets the share of the work that is done, if that is known, and what is happening.
Watcher = Callable[[float | None, str], None]
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def report(done: float, total: float, activity: str = "") -> None:
    """Say how far the current work has come. It costs nothing if nobody watches."""
    if watcher := _watcher.get():
        watcher(done / total, activity)


def announce(activity: str) -> None:
    """Say what is happening when its progress cannot be measured. It holds until the next call."""
    if watcher := _watcher.get():
        watcher(None, activity)


def is_watched() -> bool:
    """Whether we run on a terminal or in a notebook."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Pass all that the block reports or announces to `watcher`."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def shown(title: str) -> Iterator[None]:
    """Show what the block reports as a bar, which goes away at the end."""
    if not is_watched():
        yield
        return
    from tqdm import tqdm

    pace = Pace()
    options = {"delay": _DELAY, "leave": False, "miniters": 0, "dynamic_ncols": True}
    with tqdm(desc=title, total=1.0, bar_format=_NO_BAR, **options) as bar:

        def show(share: float | None, activity: str) -> None:
            left = pace.seconds_left(time.monotonic(), share)
            bar.desc = f"{title}: {activity}" if activity else title
            bar.bar_format = _BAR if share else _NO_BAR
            bar.postfix = "" if left is None else f"about {duration(left)} left"
            bar.update(min(share, 1 - 1e-9) - bar.n if share else 0)

        with watched_by(show):
            yield


class Pace:
    """Estimates the time left, but only from progress that has been steady for a while."""

    _SHORTEST_WINDOW = 4.0  # seconds
    _MOST_EXTRAPOLATION = 15  # the time left, as a multiple of the window
    _MOST_CHANGE = 1.5  # between the speeds in the window's three thirds

    def __init__(self) -> None:
        self._history: list[tuple[float, float]] = []  # times and shares

    def seconds_left(self, now: float, share: float | None) -> float | None:
        """Record the share that is done at this time. An unknown share starts the record anew."""
        history = self._history
        if not share:
            history.clear()
            return None
        if not history or now - history[-1][0] >= 0.2:
            history.append((now, share))
        # Work often starts slowly, so we look for the longest recent window that is steady.
        window = now - history[0][0]
        while window >= self._SHORTEST_WINDOW:
            if (left := self._extrapolate(now, share, window)) is not None:
                return left
            window /= 2
        return None

    def _extrapolate(self, now: float, share: float, window: float) -> float | None:
        """The time left at the speed of the last `window` seconds, if that can be trusted."""
        points = [
            self._history[max(bisect_right(self._history, (now - window * thirds / 3,)) - 1, 0)]
            for thirds in (3, 2, 1)
        ]
        steps = list(pairwise([*points, (now, share)]))
        if not all(before < after for (_, before), (_, after) in steps):
            return None
        speeds = [(after - before) / (end - start) for (start, before), (end, after) in steps]
        left = (1 - share) / fmean(speeds)
        is_steady = max(speeds) <= self._MOST_CHANGE * min(speeds)
        return left if is_steady and left <= self._MOST_EXTRAPOLATION * window else None


def duration(seconds: float) -> str:
    """A time in seconds, minutes or hours, with about two digits."""
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
