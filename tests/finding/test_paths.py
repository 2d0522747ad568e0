import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover import InputError, load_catalogue, write_enclosure
from capcover.finding.paths import Selection
from capcover.formats.shipped import catalogue


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lay(**files):
    """one_a_json=2 is a certificate of degree 2 for a.txt in one/a.json, and so on."""
    for key, degree in files.items():
        folder, stem, suffix = key.split("_")
        Path(folder).mkdir(exist_ok=True)
        path = Path(folder, f"{stem}.{suffix}")
        if suffix == "txt":
            write_enclosure(load_catalogue(degree), path)
        else:
            text = (catalogue.CERTIFICATES / f"t{degree:03d}.json").read_text()
            path.write_text(text.replace(catalogue.file_name(degree), f"{stem}.txt"))


def outcome(*paths, degrees=None):
    """The input of each certificate, the inputs without one, and those passed over."""
    chosen = Selection(paths, degrees)
    found = {file.name: chosen.input_of(file.load(), file) for file in chosen.files}
    return (
        {Path(name).as_posix(): short(data.origin.name) for name, data in found.items()},
        [short(source.name) for source in chosen.uncertified()],
        [short(file.name) for file in chosen.passed_over],
    )


def short(name):
    return "catalogue" if Path(name).parent == catalogue.ENCLOSURES else Path(name).as_posix()


def test_the_last_path_holds_the_inputs_even_if_a_copy_lies_beside():
    lay(p_a_json=1, p_a_txt=1, p_c_txt=3, i_a_txt=1, i_b_txt=2)
    assert outcome("p", "i") == ({"p/a.json": "i/a.txt"}, ["i/b.txt"], [])
    assert outcome("p/a.json", "i/a.txt") == ({"p/a.json": "i/a.txt"}, [], [])
    assert outcome("p") == ({"p/a.json": "p/a.txt"}, ["p/c.txt"], [])
    assert outcome("p/a.json") == ({"p/a.json": "p/a.txt"}, [], [])


def test_a_last_folder_of_certificates_alone_is_checked_like_the_first():
    lay(one_a_json=1, two_b_json=2)
    expected = ({"one/a.json": "catalogue", "two/b.json": "catalogue"}, [], [])
    for first in ("one", "one/a.json"):
        assert outcome(first, "two") == outcome(first, "two/b.json") == expected
    Path("two/b.json").write_text("")
    assert len(Selection(["one", "two"]).files) == 2


def test_each_folder_may_have_its_own_inputs():
    lay(one_a_json=1, one_a_txt=1, one_b_json=3, one_c_json=4, one_d_txt=1)
    lay(two_a_json=2, two_a_txt=2, two_b_txt=3)
    found, left, passed_over = outcome("one", "two")
    assert list(found.values()) == ["one/a.txt", "two/b.txt", "catalogue", "two/a.txt"]
    assert (left, passed_over) == (["one/d.txt"], [])


def test_after_a_single_file_other_certificates_are_passed_over():
    lay(one_a_json=1, one_a_txt=1, one_b_json=2, two_c_json=3)
    assert outcome("one/a.json", "one") == ({"one/a.json": "one/a.txt"}, [], ["one/b.json"])
    assert len(Selection(["one/a.json", "two", "one"]).passed_over) == 1


def test_a_certificate_is_checked_once_by_whatever_path_it_is_reached():
    lay(p_a_json=1, i_a_txt=1)
    assert len(Selection(["p", "p/a.json"]).files) == 1
    found, left, passed_over = outcome("p", str(Path.cwd()))
    assert (list(found), left, passed_over) == (["p/a.json"], [], [])


def test_other_json_among_the_inputs_is_no_certificate():
    lay(p_a_json=1, i_a_txt=1)
    Path("i/settings.json").write_text("{}")
    assert list(outcome("p", "i")[0]) == ["p/a.json"]


def test_archives_stand_for_either_folder():
    lay(p_a_json=1, i_a_txt=1, i_b_txt=2)
    for name in "pi":
        shutil.make_archive(name, "zip", name)
    assert outcome("p.zip", "i.zip") == ({"p.zip:a.json": "i.zip:a.txt"}, ["i.zip:b.txt"], [])
    assert outcome("p.zip") == ({"p.zip:a.json": "i.zip:a.txt"}, [], [])


def test_degrees_select_certificates_and_leave_the_other_inputs_their_own():
    lay(p_a_json=1, p_b_json=2, i_a_txt=1, i_b_txt=2, i_c_txt=3)
    assert outcome("p", "i", degrees=[2]) == ({"p/b.json": "i/b.txt"}, ["i/c.txt"], [])
    with pytest.raises(InputError, match="no certificate of degree 3"):
        Selection(["p", "i"], [2, 3])


def test_an_empty_folder_or_name_is_no_place_for_inputs():
    lay(p_a_json=1)
    Path("empty").mkdir()
    with pytest.raises(InputError, match="holds no data files"):
        outcome("p", "empty")
    with pytest.raises(InputError, match="an empty file name"):
        Selection(["p", ""])


def test_every_folder_without_a_last_one_for_inputs_is_searched_for_them():
    lay(one_a_json=1, one_a_txt=1, one_b_txt=2, two_c_json=3)
    assert outcome("one", "two")[1] == ["one/b.txt"]


def test_a_last_file_is_the_input_unless_it_is_json_without_a_table():
    lay(p_a_json=1)
    write_enclosure(load_catalogue(1), "a.json")
    assert outcome("p", "a.json") == ({"p/a.json": "a.json"}, [], [])
    Path("junk.txt").write_text("junk")
    assert len(Selection(["p", "junk.txt"]).files) == 1


def test_the_other_sets_of_a_file_are_named():
    lay(p_a_json=1)
    np.savez("a.npz", **{f"t{t}": load_catalogue(t).to_array() for t in (1, 2)})
    document = json.loads(Path("p/a.json").read_text())
    document["input"]["options"] = {"variable": "t1"}
    Path("p/a.json").write_text(json.dumps(document))
    assert outcome("p", "a.npz")[1] == ["a.npz:t2"]


def test_a_refined_table_is_found_and_is_no_input():
    lay(p_c_txt=3)
    np.savetxt("p/a.txt", capcover.export(2).xyz)
    (proof := capcover.prove("p/a.txt", refined="p/b.txt", digits=20)).save("p/a.json")
    chosen = Selection(["p"])
    (file,) = chosen.files
    table = chosen.refined_of(proof, file, chosen.input_of(proof, file))
    assert table.sha256 == capcover.read_points("p/b.txt").sha256
    assert [short(source.name) for source in chosen.uncertified()] == ["p/c.txt"]


def new_places(*paths):
    chosen = Selection(paths)
    return [chosen.new_place(file, Path("new")).as_posix() for file in chosen.files]


def test_a_new_version_keeps_its_place_below_the_folder_that_was_named():
    lay(p_a_json=1, q_b_JSON=2, r_c_json=3)
    Path("q").rename("p/q")
    assert new_places("r", "p") == ["new/c.json", "new/a.json", "new/q/b.json"]
    assert new_places("p/q/b.JSON") == ["new/b.json"]


def test_no_member_of_an_archive_is_written_outside_the_folder():
    lay(p_a_json=1)
    with zipfile.ZipFile("old.v1.zip", "w") as archive:
        for member in ("../../up.json", "/top/a.json"):
            archive.writestr(member, Path("p/a.json").read_bytes())
    assert sorted(new_places("old.v1.zip")) == ["new/old/top/a.json", "new/old/up.json"]


def test_a_new_version_replaces_only_a_certificate_that_this_run_does_not_read():
    lay(p_a_json=1, q_A_json=2, new_a_json=1)
    assert new_places("p") == ["new/a.json"]
    with pytest.raises(InputError, match="is also to be written to"):
        new_places("p", "q")
    with pytest.raises(InputError, match="never overwritten"):
        new_places("new")
    Path("new/a.json").write_text("{}")
    with pytest.raises(InputError, match="it exists, and is no certificate"):
        new_places("p")


def test_a_single_path_is_never_taken_for_the_inputs():
    lay(p_a_json=1)
    Path("p/a.json").rename("proof")
    assert len(Selection(["proof"]).files) == 1


def test_an_input_is_uncertified_if_its_certificate_was_selected_and_not_used():
    lay(p_a_json=1, i_a_txt=1)
    assert [short(each.name) for each in Selection(["p", "i"], [1]).uncertified()] == ["i/a.txt"]
