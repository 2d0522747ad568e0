import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest

import capcover
from capcover import InputError
from capcover.formats.decode.contents import read_contents
from capcover.formats.read.sets import expand_sets

UNREAD = Path(__file__).parents[2] / "faults" / "unread"
XYZ = np.vstack([np.eye(3), -np.eye(3)])
ANGLES = np.array([[0, 0], [90, 0], [0, 90], [180, 0], [270, 0], [0, -90]], dtype=float)


@pytest.fixture
def file(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as opened:
        yield opened


def closed(file):
    path = file.filename
    file.close()
    return path


def test_a_sofa_file_is_proved(run):
    result = run("prove", UNREAD / "directions.sofa")
    assert result.exit_code == 0 and "t = 5, N = 12" in result.stdout


def test_groups_are_sets(file):
    file["one/points"], file["one/weights"] = XYZ, np.full(6, 1 / 6)
    file["two/points"], file["note"] = XYZ[[0, 3, 1, 4]], "Two rules"
    one, two = expand_sets([closed(file)])
    assert (one.variable, two.variable) == ("one", "two.points")
    assert capcover.read_points(one).weights is not None and len(capcover.read_points(two)) == 4


@pytest.mark.parametrize(
    ("table", "attributes"),
    [
        (1.5 * XYZ[:, :, None], {"Type": "cartesian", "Units": "metre"}),
        (np.c_[ANGLES, np.full(6, 2)], {"Type": "spherical", "Units": "degree, degree, metre"}),
        (
            np.c_[np.radians(ANGLES), np.ones(6)],
            {"Type": "Spherical", "Units": ["rad", "rad", "m"]},
        ),
    ],
)
def test_sofa_attributes_give_the_columns(file, table, attributes):
    file.attrs["Conventions"] = "SOFA"
    file["ReceiverPosition"], file["Data.Delay"] = table, np.ones((6, 2))
    file["ReceiverPosition"].attrs.update(attributes)
    assert np.allclose(capcover.read_points(closed(file)).to_array(), XYZ)


def test_columns_may_be_named(file):
    file["table"], file["columns"] = ANGLES, ["lon_deg", "lat_deg"]
    assert np.allclose(capcover.read_points(closed(file)).to_array(), XYZ)


def test_a_link_to_another_file_is_not_followed(file, tmp_path):
    with h5py.File(tmp_path / "other.h5", "w") as other:
        other["points"] = XYZ
    file["points"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "points")
    file["alias"] = h5py.SoftLink("/points")
    with pytest.raises(InputError, match="a link to the file"):
        capcover.read_points(closed(file))


def test_storage_in_another_file_is_refused(file, tmp_path):
    XYZ.tofile(raw := tmp_path / "raw")
    file.create_dataset("points", (6, 3), float, external=[(str(raw), 0, XYZ.nbytes)])
    with pytest.raises(InputError, match="stored in another file"):
        capcover.read_points(closed(file))


def test_a_huge_dataset_is_not_read(file):
    file.create_dataset("points", (10**11, 3), float, chunks=(100, 3))
    with pytest.raises(InputError, match="past the limit"):
        capcover.read_points(closed(file))


def test_a_group_that_holds_itself_is_refused(file):
    file["loop"] = file["/"]
    with pytest.raises(InputError, match="too deeply nested"):
        capcover.read_points(closed(file))


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        (h5py.ExternalLink("w.h5", "w"), "a link to the file 'w.h5'"),
        (h5py.SoftLink("/lost"), "leads to nothing"),
        (h5py.SoftLink("/weights"), "leads to nothing"),
    ],
)
def test_weights_behind_a_link_are_not_dropped(file, link, cause):
    file["points"], file["weights"] = XYZ, link
    with pytest.raises(InputError, match=cause):
        capcover.read_points(closed(file))


def test_a_link_within_the_file_is_followed(file):
    file["rule/points"], file["store/a"] = XYZ, np.full(6, 1 / 6)
    file["rule/weights"], file["latest"] = h5py.SoftLink("/store/a"), h5py.SoftLink("rule")
    file["rule/copy"] = h5py.SoftLink("points")
    assert capcover.read_points(closed(file)).weights is not None


def test_attributes_hold_weights_and_comments(file):
    file["points"], file.attrs["title"] = XYZ, "An octahedron"
    file["points"].attrs.update(weights=np.full(6, 1 / 6), degree=3)
    contents = read_contents(closed(file))
    assert contents.comments == ("title = An octahedron",)
    assert contents.variables[0].comments == ("degree = 3",)
    assert capcover.read_points(contents).weights is not None


def test_a_dataset_that_was_never_written_is_refused(file):
    file.create_dataset("points", (6, 3), float)
    with pytest.raises(InputError, match="never written"):
        capcover.read_points(closed(file))


@pytest.mark.parametrize("size", [512, 1024, 8192])
def test_a_user_block_is_passed_over(tmp_path, size):
    with h5py.File(path := tmp_path / "a.h5", "w", userblock_size=size) as opened:
        opened["points"] = XYZ
    contents = read_contents(path)
    assert (contents.form, contents.variables[0].shape) == ("HDF5", (6, 3))


@pytest.mark.parametrize("compression", ["gzip", "lzf"])
def test_a_chunk_may_not_inflate_past_its_size(file, compression):
    options = {"compression": compression, "shuffle": True, "fletcher32": compression == "gzip"}
    file.create_dataset("good", data=np.tile(XYZ, (99, 1)), chunks=(300, 3), **options)
    bad = file.create_dataset("bad", (6, 3), float, chunks=(6, 3), compression=compression)
    stream = zlib.compress(bytes(10**6)) if compression == "gzip" else b"\0\0" + b"\xe0\xff\0" * 999
    bad.id.write_direct_chunk((0, 0), stream)
    bad, good = read_contents(closed(file)).variables
    assert "inflates past the size that it declares" in bad.fault
    assert np.array_equal(good.load().cells["approx"][:6, :, 0], XYZ)
