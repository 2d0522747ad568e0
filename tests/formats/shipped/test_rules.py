import gzip
import json

import pytest

from capcover import InputError, read_points
from capcover.formats.shipped.rules import Effort, Entry, Library, has_inversion

PAIR = "capcover orbits of the group Ci\n2 images of 0 0 1\n"


def filled(folder, *rules):
    library = Library(folder)
    for rule in rules:
        library.add(Entry(folder, *rule), PAIR, "{}")
    return library


def stems(entries):
    return [entry.stem for entry in entries]


def test_a_rule_serves_lower_degrees_and_larger_epsilons(tmp_path):
    filled(tmp_path, (9, "0", 48), (9, "0.1", 32), (7, "0", 24), (6, "0.1", 18))
    library = Library(tmp_path)
    sizes = {e: [library.smallest(t, e).size for t in (6, 7, 8, 9)] for e in ("0", "0.1")}
    assert sizes == {"0": [24, 24, 48, 48], "0.1": [18, 24, 32, 32]}
    assert library.smallest(10, "0.1") is None
    assert stems(library.candidates(8, "0.5")) == ["t009-eps0.1-n32", "t009-eps0-n48"]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("worse", [(7, "0", 26), (6, "0", 24), (7, "0.1", 24), (8, "0.1", 24)])
def test_a_rule_that_another_serves_for_is_removed(tmp_path, worse, order):
    better = (8 if worse[0] == 8 else 7, "0", 24)
    library = filled(tmp_path, *[worse, better][::order])
    assert library.entries == Library(tmp_path).entries == [Entry(tmp_path, *better)]
    stem = library.entries[0].stem
    assert sorted(p.name for p in tmp_path.iterdir()) == [f"{stem}.json", f"{stem}.orbits.gz"]


def test_a_rule_without_its_certificate_does_not_count_and_other_files_stay(tmp_path):
    filled(tmp_path, (7, "0", 24)).entries[0].certificate_path.unlink()
    (tmp_path / "t005-mine.txt").write_text("precious")
    assert stems(filled(tmp_path, (5, "0", 30)).entries) == ["t005-eps0-n30"]
    assert (tmp_path / "t005-mine.txt").read_text() == "precious"


def test_reading_agrees_with_the_readers_and_names_damage(tmp_path):
    (entry,) = filled(tmp_path, (1, "0", 2)).entries
    assert entry.read() == read_points(entry.path) and len(entry.read()) == 2
    entry.path.write_bytes(gzip.compress(PAIR.encode())[:-9])
    with pytest.raises(InputError, match=r"n2\.orbits\.gz: cannot be unpacked"):
        entry.read()


def test_the_ledger_reads_back(tmp_path):
    library = Library(tmp_path)
    assert library.efforts() == {} and Effort() == (0, 0, 0, False)
    efforts = {("0.1", 100): Effort(3, 250, 40, False), ("0", 7): Effort(1, 2, 0, True)}
    library.record(efforts)
    assert Library(tmp_path).efforts() == efforts
    lines = (tmp_path / "searches.md").read_text(encoding="utf-8").splitlines()
    assert lines[-2:] == ["| 0 | 7 | 1 | 2 | 0 | yes |", "| 0.1 | 100 | 3 | 250 | 40 | no |"]


def test_antipodal_rules_are_told_by_their_certificates_and_outlive_smaller_ones(tmp_path):
    def add(group, *rule):
        certificate = json.dumps({"symmetry": {"group": group}})
        Library(tmp_path).add(Entry(tmp_path, *rule), PAIR, certificate)

    add("S6", 7, "0", 36)
    add("Td", 7, "0", 28)
    assert Library(tmp_path).smallest(7, "0").size == 28
    assert Library(tmp_path, antipodal=True).smallest(7, "0").size == 36
    add("S10", 7, "0", 30, True)
    add("Ci", 7, "0", 26, True)
    kept = ["t007-eps0-n26-antipodal", "t007-eps0-n28", "t007-eps0-n36"]
    assert stems(Library(tmp_path).entries) == kept
    assert Library(tmp_path).smallest(7, "0").size == 26


def test_the_groups_with_the_inversion():
    assert all(map(has_inversion, ["Ci", "S6", "C2h", "D3d", "D4h", "Th", "Oh", "Ih"]))
    assert not any(map(has_inversion, ["C1", "Cs", "S4", "C3h", "D2d", "Td", "I", "S1024"]))
