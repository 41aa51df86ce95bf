"""Progress bars. Long work calls `report`, and its caller decides whether to show a bar."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_DELAY = 2.0  # seconds: quicker work shows no bar
_FORMAT = "{desc} {percentage:3.0f}% |{bar}| {elapsed} so far, {remaining} left"

_watcher: ContextVar[Callable[[float], None] | None] = ContextVar("watcher", default=None)


def report(done: float, total: float) -> None:
    """Say how far the current work has come. It costs nothing if nobody watches."""
    if watcher := _watcher.get():
        watcher(done / total)


def is_watched() -> bool:
    """Whether we run on a terminal or in a notebook."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def shown(title: str) -> Iterator[None]:
    """Show what the block reports as a bar with the time left, which goes away at the end."""
    if not is_watched():
        yield
        return
    from tqdm import tqdm

    with tqdm(
        desc=title,
        total=1.0,
        bar_format=_FORMAT,
        delay=_DELAY,
        leave=False,
        miniters=0,
        smoothing=0,
        dynamic_ncols=True,
    ) as bar:

        def advance(share: float) -> None:
            bar.update(min(share, 1 - 1e-9) - bar.n)

        token = _watcher.set(advance)
        try:
            yield
        finally:
            _watcher.reset(token)
