"""Euler angles α, β and γ as points, which is how tables for powder averaging list them."""

from dataclasses import replace

import numpy as np

from capcover.formats.decode.names import EULER
from capcover.formats.decode.variables import Unfit
from capcover.formats.layout.columns import View

CONSTANT = 1e-9
"""An angle that varies by less does not vary."""
_LETTERS = dict(zip(EULER, "αβγ", strict=True))


def as_euler_angles(view: View, name: str) -> tuple[View, str]:
    """The view with β as θ, and the one of α and γ that varies as φ; and a remark that says so."""
    names = [column.role.quantity for column in view.columns]
    turns = {
        each: view.columns[names.index(each)].cells["approx"]
        for each in ("alpha", "gamma")
        if each in names
    }
    if "beta" not in names or not turns or any(names.count(each) > 1 for each in EULER):
        raise Unfit(f"{name}: Euler angles are points only if they are β with α, γ or both")
    varying = [each for each, values in turns.items() if np.ptp(values) > CONSTANT]
    not_zero = [each for each, values in turns.items() if np.abs(values).max() > CONSTANT]
    longitude, *others = varying or not_zero or list(turns)[:1]
    if others:
        cause = "both vary" if varying else "are both constant and not 0"
        raise Unfit(
            f"{name}: the Euler angles α and γ {cause}, so these are rotations, and no table of "
            "points; --layout can name θ and φ, with _ for the third angle"
        )
    renamed = _renamed(view, {"beta": "theta", longitude: "phi"})
    unused = [names.index(each) for each in turns if each != longitude]
    return renamed.without(unused), f"θ and φ are the Euler angles β and {_LETTERS[longitude]}"


def without_euler_names(view: View) -> View:
    """The view as if α, β and γ meant nothing, so that the numbers decide."""
    return replace(_renamed(view, dict.fromkeys(EULER, "")), source="", header=())


def _renamed(view: View, names: dict[str, str]) -> View:
    roles = [column.role for column in view.columns]
    roles = [role._replace(quantity=names.get(role.quantity, role.quantity)) for role in roles]
    columns = [column._replace(role=role) for column, role in zip(view.columns, roles, strict=True)]
    return replace(view, columns=columns)
