"""Deciding which columns hold what, from flags, names or position."""

import re
from collections.abc import Sequence

from repsys.errors import InputError

# From each role to the column that the user chose for it, if any. The last role holds numbers.
Roles = dict[str, str | int | None]

_SYNONYMS = {
    "rater": "source src from fromnode fromuser sender reviewer voter truster trustor buyer u",
    "ratee": "target tgt dst dest destination to tonode touser receiver recipient rated reviewee "
    "trustee seller v",
    "rating": "score sign weight stars vote value trust w",
    "entity": "id node user name",
    "label": "reputation truth class",
}


def choose_columns(names: Sequence[str] | None, width: int, roles: Roles) -> list[int]:
    """The index of each role's column. Without names, roles take the free columns in order."""
    chosen = {
        role: _find(role, choice, names, width)
        for role, choice in roles.items()
        if choice is not None
    }
    if len(set(chosen.values())) < len(chosen):
        raise InputError(f"{' and '.join(f'--{role}' for role in chosen)} must differ")
    for role in roles:
        matches = [i for i in _named_like(role, names or []) if i not in chosen.values()]
        if role not in chosen and len(matches) == 1:
            chosen[role] = matches[0]

    open_roles = [role for role in roles if role not in chosen]
    free = [i for i in range(width) if i not in chosen.values() and (not names or names[i])]
    if len(free) < len(open_roles):
        raise InputError(f"{len(roles)} columns are needed ({', '.join(roles)})")
    if names and open_roles and len(free) > len(open_roles):
        flags = ", ".join(f"--{role}" for role in open_roles)
        remedy = f"choose with {flags}" if "rating" in roles else "keep only two columns"
        raise InputError(
            f"cannot tell which column is the {' and the '.join(open_roles)} "
            f"among {_listed(names)}: {remedy}"
        )
    chosen |= zip(open_roles, free, strict=False)
    return [chosen[role] for role in roles]


def names_all_roles(cells: Sequence[str], roles: Roles) -> bool:
    """Whether a row is recognisably a header."""
    return all(_named_like(role, cells) or _called(choice, cells) for role, choice in roles.items())


def _called(choice: str | int | None, names: Sequence[str]) -> list[int]:
    if not isinstance(choice, str):
        return []
    exact = [i for i, name in enumerate(names) if name == choice]
    return exact or [i for i, name in enumerate(names) if name.casefold() == choice.casefold()]


def _named_like(role: str, names: Sequence[str]) -> list[int]:
    plain = [re.sub(r"(?<=.)(id|name)$", "", re.sub(r"[\W_]", "", n.lower())) for n in names]
    exact = [i for i, name in enumerate(plain) if name == role]
    return exact or [i for i, name in enumerate(plain) if name in _SYNONYMS[role].split()]


def _find(role: str, choice: str | int, names: Sequence[str] | None, width: int) -> int:
    matches = _called(choice, names or [])
    if len(matches) > 1:
        raise InputError(f"--{role}: several columns are called {choice!r}; give its number")
    if matches:
        return matches[0]
    if str(choice).isdecimal() and 1 <= int(choice) <= width:
        return int(choice) - 1
    available = _listed(names) if names else f"1 to {width}, and have no header"
    raise InputError(f"--{role}: no column {choice!r}; the columns are {available}")


def _listed(names: Sequence[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:20]) + (", …" if len(names) > 20 else "")
