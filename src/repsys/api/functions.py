"""The public functions whose keywords are the parameters of a kind of cell.

Their signatures follow from the cells, so a new option needs no edit here. Editors cannot run this
code, so `make generated` writes the same signatures into functions.pyi.
"""

import functools
import inspect
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, Any

from repsys.api import networks
from repsys.api.cells import Row, cell_from, compute
from repsys.cells import KINDS, Cell
from repsys.cells.simulate import INFERRING, PLANTING
from repsys.model.network import Network
from repsys.support.arrays import Floats
from repsys.support.errors import InputError
from repsys.support.notes import warn
from repsys.support.validation import refuse_unknown_keys

if TYPE_CHECKING:
    import pandas as pd

Function = Callable[..., Any]
# The parameters of `cavity` that density evolution uses.
_OF_DENSITY = KINDS["cavity"].model_fields.keys() - {"solver", "population", "delta", "seed"}


def _takes_parameters_of(kind: str, names: Collection[str] = ()) -> Callable[[Function], Function]:
    """Show the kind's parameters, or only these, in place of a function's `**parameters`."""
    known = KINDS[kind].model_fields
    fields = {name: field for name, field in known.items() if not names or name in names}

    def decorate(function: Function) -> Function:
        @functools.wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            try:
                # Any other keyword may be an option of a user's function, so the cell checks it.
                refuse_unknown_keys(sorted(keywords.keys() & known.keys()), fields)
                return function(*arguments, **keywords)
            except InputError as error:  # Our own frames would only hide the message.
                raise error.with_traceback(None) from None

        signature = inspect.signature(function)
        shown = list(signature.parameters.values())[:-1]
        for name, field in fields.items():
            if name not in signature.parameters:
                default = inspect.Parameter.empty if field.is_required() else field.default
                default = None if name in ("p_hat", "q_hat") else default
                shown.append(
                    inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
                )
        vars(checked)["__signature__"] = signature.replace(parameters=shown)
        meanings = "".join(f"\n  {name}: {field.description}" for name, field in fields.items())
        checked.__doc__ = f"{inspect.getdoc(function)}\n\nNone means the default.{meanings}"
        return checked

    return decorate


def _cell(kind: str, **parameters: Any) -> Any:
    cell: Cell = cell_from(kind, parameters)
    warn(cell.notes(), frames=3)
    return cell


@_takes_parameters_of("simulate")
def simulate(p: float, q: float, **parameters: Any) -> Row:
    """The errors of a method and of the majority rule on planted networks, as a table's row."""
    return compute(_cell("simulate", p=p, q=q, **parameters))


@_takes_parameters_of("cavity")
def cavity(p: float, q: float, **parameters: Any) -> Row:
    """The replica-symmetric theory of an infinite network, as a table's row."""
    return compute(_cell("cavity", p=p, q=q, **parameters))


@_takes_parameters_of("spectrum")
def spectrum(p: float, q: float, **parameters: Any) -> Row:
    """The mean spectral radius of BP's Jacobian, as a table's row."""
    return compute(_cell("spectrum", p=p, q=q, **parameters))


@_takes_parameters_of("boundary")
def boundary(p: float, q: float, **parameters: Any) -> Row:
    """The place of a phase boundary, as a table's row."""
    return compute(_cell("boundary", p=p, q=q, **parameters))


@_takes_parameters_of("learn")
def learn(p: float, q: float, **parameters: Any) -> Row:
    """What EM gains over wrong parameters on planted networks, as a table's row."""
    return compute(_cell("learn", p=p, q=q, **parameters))


@_takes_parameters_of("simulate", PLANTING)
def plant(p: float, q: float, **parameters: Any) -> Network:
    """One network with its true reputations: the first on which `simulate` would run."""
    return networks.plant(_cell("simulate", p=p, q=q, **parameters))


@_takes_parameters_of("simulate", INFERRING)
def solve(network: Network, **parameters: Any) -> Floats:
    """Each entity's score, which is positive for the reliable. BP's scores are log odds.

    p_hat and q_hat default to the p and q that the network was planted with.
    """
    return networks.solve(network, parameters)


@_takes_parameters_of("cavity", _OF_DENSITY)
def fields(p: float, q: float, **parameters: Any) -> "pd.DataFrame":
    """The theory's distribution of the effective field, as the log odds 2βĥ that `solve` gives.

    Each row is a point of a grid: `log_odds`, its `probability`, and the parts of that which
    belong to `reliable` and to `unreliable` entities.
    """
    import pandas as pd

    from repsys.theory.fields import field_distribution

    cell = _cell("cavity", p=p, q=q, **parameters, solver="density")
    return pd.DataFrame(field_distribution(*cell.problem(), cell.bins))
