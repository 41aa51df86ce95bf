"""Expands a study into its cells: one for each combination of the values on its axes."""

import itertools
import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict

from repsys.cells import KINDS, Cell
from repsys.cells.base import POINT
from repsys.cells.user_input import kind_for
from repsys.pipeline.config.settings import Config, PositiveReal
from repsys.support.errors import InputError
from repsys.support.validation import Real, unknown, validate, within

MAX_CELLS = 1_000_000  # in all studies together


class Range(BaseModel):
    """An axis that is written as `{start: …, stop: …, step: …}`."""

    model_config = ConfigDict(extra="forbid")

    start: Real
    stop: Real
    step: PositiveReal


def check_count(config: Config) -> None:
    """Refuse a config with too many cells, before any of them is built."""
    total = 0
    for name in config.studies:
        total += math.prod(map(len, axes_of(config, name).values()))
        if total > MAX_CELLS:
            raise InputError(_too_many(f"studies.{name}", total))


def cells_of(config: Config, name: str) -> list[Cell]:
    """The study's cells, without repeats, with the last axis varying fastest."""
    kind, axes = kind_of(config, name), axes_of(config, name)
    place = within(f"studies.{name}")

    def checked(values: dict[str, Any]) -> Cell:
        """The validated cell with these values, lowered to the config's `caps`."""
        cell = validate(kind, _without_others_options(kind, values, axes), place)
        capped = {key: cap for key, cap in config.caps.items() if getattr(cell, key, 0) > cap}
        if "n" in capped and getattr(cell, "graph", None):  # A given graph cannot be made smaller.
            del capped["n"]
        if capped:
            cell = validate(kind, vars(cell) | capped, lambda key: f"caps, in {place(key)}")
        return cell

    # Validating every cell would be slow. So we validate each value of a probability once, and
    # each combination of the other parameters (a shape) once, and copy that cell to every point.
    first = {key: values[0] for key, values in axes.items()}
    choices: dict[str, Sequence[Any]] = {
        key: [getattr(checked(first | {key: v}), key) if v is not None else None for v in values]
        if key in POINT
        else range(len(values))
        for key, values in axes.items()
    }
    shaping = [key for key in axes if key not in POINT]
    copiers: dict[tuple[int, ...], Callable[[dict[str, float]], Cell]] = {}
    cells: dict[tuple[Any, ...], Cell] = {}
    for combination in itertools.product(*choices.values()):
        chosen = dict(zip(axes, combination, strict=True))
        places = tuple(map(chosen.pop, shaping))
        if places not in copiers:
            values = {key: axes[key][k] for key, k in zip(shaping, places, strict=True)}
            copiers[places] = checked(first | values).copier()
        cell = copiers[places](_point(chosen, place))
        cells.setdefault(tuple(vars(cell).values()), cell)
    return list(cells.values())


def _without_others_options(
    kind: type[Cell], values: dict[str, Any], axes: dict[str, list[Any]]
) -> dict[str, Any]:
    """Leave out the options that this cell's pieces do not take, but others in the study do."""
    kept = dict(values)
    for option in values.keys() & kind.options.keys():
        parameter, takers = kind.options[option]
        if values.get(parameter) not in takers and any(
            it in takers for it in axes.get(parameter, [])
        ):
            del kept[option]
    return kept


def _point(chosen: dict[str, Any], place: Callable[[str], str]) -> dict[str, float]:
    """The four probabilities of a cell. An estimate that is not given equals the true value."""
    for key in "pq":
        if chosen[key] is None:
            raise InputError(f"{place(key)}: is required")
        if chosen.get(f"{key}_hat") is None:
            chosen[f"{key}_hat"] = chosen[key]
    return chosen


def kind_of(config: Config, name: str) -> type[Cell]:
    """The class of the study's cells."""
    kind = config.studies[name].get("kind")
    if kind is None:
        raise InputError(f"studies.{name}.kind: is required; choose from {', '.join(KINDS)}")
    if str(kind) not in KINDS:
        raise InputError(f"studies.{name}.kind: {unknown('kind', kind, KINDS)}")
    try:
        return kind_for(kind, config.studies[name])
    except InputError as error:
        raise InputError(f"studies.{name}: {error}") from None


def axes_of(config: Config, name: str) -> dict[str, list[Any]]:
    """The values of each parameter that the study sets."""
    fields = kind_of(config, name).model_fields
    axes: dict[str, list[Any]] = {"seed": [config.seed]} if "seed" in fields else {}
    for key, given in config.studies[name].items():
        place = f"studies.{name}.{key}"
        if key == "kind":
            continue
        if key not in fields:
            raise InputError(f"{place}: {unknown('key', key, fields)}")
        if isinstance(given, dict):
            scale = 1.0 if _is_whole(fields[key].annotation) else config.step_scale
            axes[key] = _expand(given, scale, place)
        elif given == []:
            raise InputError(f"{place}: the axis is empty")
        elif given is not None:
            axes[key] = given if isinstance(given, list) else [given]
    return axes


def _is_whole(annotation: Any) -> bool:
    """Whether a parameter of this type is an integer. `step_scale` leaves such ranges alone."""
    return annotation is int or any(map(_is_whole, get_args(annotation)))


def _expand(given: dict[str, Any], scale: float, place: str) -> list[float]:
    """start, start + step, …, and always the stop. Decimal arithmetic keeps 0.57 exact."""
    axis = validate(Range, given, within(place))
    start, stop, step = (Decimal(repr(x)) for x in (axis.start, axis.stop, axis.step))
    step *= Decimal(repr(scale))
    if stop < start:
        raise InputError(f"{place}: the axis is empty, as stop {stop} is below start {start}")
    if stop >= 10**14:  # The ends have been rounded to 14 digits, so such seeds would coincide.
        raise InputError(f"{place}: a range must end below 1e14; give larger numbers as a list")
    count = math.ceil((stop - start) / step - Decimal("1e-9"))
    if count >= MAX_CELLS:
        raise InputError(_too_many(place, count + 1))
    return [float(start + k * step) for k in range(count)] + [axis.stop]


def _too_many(place: str, count: int) -> str:
    return f"{place}: makes {count:,} cells, past the limit of {MAX_CELLS:,} for all studies"
