"""A user's function as the science sees it, and the checks of what it returns."""

from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn

import numpy as np

from repsys.support.errors import InputError


class OwnFunction(NamedTuple):
    title: str  # such as "the method mine.py:votes", for messages
    call: Callable[..., Any]  # with its options already given
    arguments: tuple[str, ...]  # the names of all that it takes

    def refuse(self, problem: str) -> NoReturn:
        """Raise an InputError that names the function."""
        raise InputError(f"{self.title} {problem}")

    def numbers(self, returned: Any, shape: tuple[int, ...], meaning: str) -> np.ndarray:
        """What the function returned, as an array of this shape. −1 stands for any length."""
        if len(shape) == 1 and hasattr(returned, "sort_index"):  # a Series of pandas
            returned = returned.sort_index()
            if list(returned.index) != list(range(shape[0])):  # No result depends on this.
                self.refuse(f"should return {meaning}, but its Series has another index")
        try:
            values = np.asarray(returned)
        except ValueError:  # No result depends on this.
            values = np.asarray(None)
        if values.dtype.kind not in "iuf":  # No result depends on this.
            found = f"values of type {values.dtype}" if values.ndim else type(returned).__name__
            self.refuse(f"should return {meaning}, but returned {found}")
        sizes = zip(shape, values.shape, strict=False)
        fits = values.ndim == len(shape) and all(wanted in (-1, size) for wanted, size in sizes)
        if not fits:  # No result depends on this.
            self.refuse(f"should return {meaning}, but returned the shape {values.shape}")
        if np.isnan(values).any():  # No result depends on this.
            self.refuse(f"returned NaN, first at index {np.argwhere(np.isnan(values))[0, 0]}")
        return values
