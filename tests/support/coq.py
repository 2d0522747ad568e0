"""The built Coq library, and rectangles that it must accept or refuse."""

import functools
import os
import subprocess

import pytest
from flint import fmpq

import capcover
from capcover.coq.library import CoqLibrary, has_ocaml
from capcover.errors import InputError
from capcover.model import Enclosure
from capcover.progress import silent
from capcover.rigorous.exact import Box

TIERS = ("kernel", "extracted")


@functools.cache
def built_library():
    """From the user's cache. Without Coq the test is skipped, but in CI it fails."""
    try:
        library = CoqLibrary.find()
        lack = None if has_ocaml() else "OCaml's compiler or Zarith is missing"
    except InputError as error:
        lack = str(error)
    if lack is not None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(lack)
    library.build(True, 2, silent)
    return library


def coqc(path):
    options = ["-q", "-noglob", "-Q", built_library().folder, "Capcover"]
    return subprocess.run(
        ["coqc", *options, path.name], cwd=path.parent, capture_output=True, text=True, check=False
    )


def changed(change, degree=2):
    """The catalogue's rectangles, each replaced by `change(index, box)`."""
    boxes = capcover.load_catalogue(degree).boxes
    return Enclosure(tuple(Box(*change(index, box)) for index, box in enumerate(boxes)))


def widened(width, degree=2):
    return changed(lambda _, b: (b[0] - width, b[1] + width, b[2] - width, b[3] + width), degree)


def too_wide():
    return widened(fmpq(3, 10))


def repeated_point():
    fourth = capcover.load_catalogue(2).boxes[3]
    return changed(lambda index, box: fourth if index == 4 else box)


def on_one_circle():
    """The points are distinct, but Y is singular."""
    return changed(lambda index, _: (fmpq(1), fmpq(1), fmpq(index, 2), fmpq(index, 2)))


def without_a_design():
    """One rectangle is moved by far more than their width. Every choice is still a rule."""
    step = fmpq(1, 1000)
    return changed(lambda index, b: (b[0] + step, b[1] + step, *b[2:]) if index == 5 else b)


def around_a_pole_and_wrapped():
    """The first has θ on both sides of the pole and every φ. Two others have gone round."""
    turn, h = fmpq(628318530717958647692, 10**20), fmpq(1, 10**6)

    def change(index, b):
        if index == 0:
            return -h, h, fmpq(-32, 10), fmpq(32, 10)
        shift = {3: turn, 4: -2 * turn}.get(index, 0)
        return b[0] - h, b[1] + h, b[2] - h + shift, b[3] + h + shift

    return changed(change)


def in_sevenths():
    """No bound but 0 is a finite decimal."""
    return widened(fmpq(1, 7 * 10**7))
