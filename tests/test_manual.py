"""What the manual and the citation file say of the package is so."""

import re
import tomllib
from pathlib import Path

import yaml

import capcover

ROOT = Path(__file__).parents[1]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_citation_is_for_this_release():
    citation = yaml.safe_load(read("CITATION.cff"))
    project = tomllib.loads(read("pyproject.toml"))["project"]
    assert citation["version"] == capcover.__version__
    assert (citation["authors"], citation["license"]) == (project["authors"], project["license"])
    assert all(each["url"] in read("docs/references.md") for each in citation["references"])


def test_the_python_example_prints_the_epsilon_of_its_statement(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"(?s)```python\n(.*?)```", read("docs/python.md"))[1], {})
    statement, epsilon, *_ = capsys.readouterr().out.splitlines()
    assert statement.endswith(f"ε = {epsilon.lower()}.")


def test_every_public_name_is_documented():
    page = read("docs/python.md")
    assert [name for name in capcover.__all__ if f"`{name}" not in page] == []
