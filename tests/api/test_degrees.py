"""Every verb that takes a degree takes 3.0 for 3, and blames the degree for 2.5."""

import numpy as np
import pytest

import capcover

OCTAHEDRON = np.vstack([np.eye(3), -np.eye(3)])
VERBS = {
    "export": lambda t: capcover.export(t).degree,
    "export from the library": lambda t: capcover.export(t, epsilon=0).degree,
    "load_catalogue": lambda t: capcover.load_catalogue(t).degree,
    "enclose": lambda t: capcover.enclose(degree=t).degree,
    "enclose from points": lambda t: capcover.enclose(capcover.export(3).xyz, degree=t).degree,
    "prove": lambda t: capcover.prove(OCTAHEDRON, t).to_dict()["degree"],
    "search": lambda t: capcover.search(t, 0, 6).certificate.to_dict()["degree"],
    "fit": lambda t: capcover.fit(capcover.export(7, epsilon=0), np.ones(24), t).degree,
}


@pytest.mark.parametrize("verb", VERBS)
def test_a_degree_may_be_a_whole_float(verb):
    assert repr(VERBS[verb](3.0)) == "3"
    with pytest.raises(capcover.InputError, match="the degree must be a whole number"):
        VERBS[verb](2.5)


def test_a_degree_in_the_place_of_points_is_named():
    with pytest.raises(capcover.InputError, match="write degree=20"):
        capcover.enclose(20)
