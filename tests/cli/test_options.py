import json
from pathlib import Path

import pytest

from capcover import Certificate, InputError
from capcover.cli import COMMANDS, main
from capcover.cli.options import deliver, parse_degrees, require_certificate_path
from capcover.formats.sources import Source, single
from capcover.formats.write.output import output_folder, paths_of
from capcover.words.summary import summary

FILES = Path(__file__).parents[1] / "released" / "files"


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.json").write_text("input")


def test_degrees():
    assert parse_degrees("4, 2-5,7–7") == [4, 2, 3, 5, 7]
    for text in ("x", "3-2", "0", "0-1", "1-215"):
        with pytest.raises(InputError):
            parse_degrees(text)


def test_only_files_on_disk_are_protected():
    assert paths_of([single("in.json"), Source.of_bytes(b"", "b")]) == {Path("in.json")}


def test_an_output_is_a_folder_for_many_or_if_it_looks_like_one():
    assert output_folder(None, True) is output_folder("a", False) is None
    assert not Path("a").exists()
    for name, many in (("a", True), ("a", False), ("b.json/", False), ("b.json", True)):
        assert output_folder(name, many).samefile(name)
    for name in ("-", "c.json", "c.txt", "c.gz"):
        with pytest.raises(InputError, match="must name a folder"):
            output_folder(name, True)
    with pytest.raises(InputError, match="cannot be used as a folder"):
        output_folder("in.json/a", True)


@pytest.mark.parametrize(("name", "message"), [("a.csv", "as .csv"), ("in.json", "never over")])
def test_a_path_that_is_unfit_for_a_certificate(name, message):
    with pytest.raises(InputError, match=message):
        require_certificate_path(name, [Path("in.json")])


@pytest.mark.parametrize(("name", "status"), [("corollary", 0), ("not-proved", 1)])
def test_one_certificate_is_printed_and_saved_with_its_status(capsys, name, status):
    certificate = Certificate.load(FILES / f"{name}.json")
    for as_json, output in ((False, None), (True, "out.json")):
        with pytest.raises(SystemExit) as end:
            deliver(certificate, as_json, output)
        assert end.value.code == status
    assert capsys.readouterr().out == f"{summary(certificate)}\n{Path('out.json').read_text()}"
    with pytest.raises(InputError, match="never overwritten"):
        deliver(certificate, False, "in.json", [Path("in.json")])


def test_rows_to_skip_add_up(run):
    rows = ["0 0 0", "1 0 0", "-1 0 0", "0 1 0", "0 0 0", "0 -1 0", "0 0 1", "0 0 -1"]
    Path("a.txt").write_text("\n".join(rows))
    result = run("prove", "a.txt", "--skip", 1, "--skip", 5, "--json")
    assert result.exit_code == 0
    assert json.loads(result.stdout)["input"]["options"]["skip"] == "1,5"


@pytest.mark.parametrize("name", COMMANDS)
def test_no_option_drops_a_value_silently(run, name):
    options = [each for each in main.get_command(None, name).params if each.opts[0][0] == "-"]
    for option in (each for each in options if not (each.is_flag or each.multiple)):
        result = run(name, option.opts[0], "1", f"{option.opts[-1]}=2", "--help")
        assert f"{option.opts[-1]} is given more than once" in result.stderr


def test_the_last_value_counts(run):
    once, twice = run("export", "--degree", 2), run("export", "--degree", 3, "--degree", 2)
    assert twice.exit_code == 0 and twice.stdout == once.stdout
    assert "only the last counts: '2'" in twice.stderr
    assert run("export", "--degree", 2, "--degree", 2).stderr == once.stderr
