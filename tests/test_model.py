import numpy as np

import capcover


def test_reprs_are_short():
    assert repr(capcover.load_catalogue(9)) == (
        "<Enclosure: 100 rectangles, degree 9, from 't009.txt.gz'>"
    )
    assert repr(rule := capcover.export(9)) == "<Rule: 100 points, degree 9, doubles>"
    assert repr(capcover.read_points(rule)) == "<PointSet: 100 points with weights, from 'array'>"
    assert repr(capcover.read_points(np.array(rule.xyz))) == "<PointSet: 100 points, from 'array'>"
