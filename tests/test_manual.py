"""What the manual and the citation file say of the package is so."""

import doctest
import re
import shutil
import tomllib
from pathlib import Path

import pytest
import yaml

import capcover
from capcover.finding.files import files_in
from support import coq

ROOT = Path(__file__).parents[1]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_citation_is_for_this_release():
    citation = yaml.safe_load(read("CITATION.cff"))
    project = tomllib.loads(read("pyproject.toml"))["project"]
    assert citation["version"] == capcover.__version__ and citation["date-released"].year >= 2026
    assert (citation["authors"], citation["license"]) == (project["authors"], project["license"])
    assert all(each["url"] in read("docs/references.md") for each in citation["references"])


def test_the_readme_for_a_package_index_has_no_link_into_the_repository():
    hook = tomllib.loads(read("pyproject.toml"))["tool"]["hatch"]["metadata"]["hooks"]
    text = read("README.md")
    for each in hook["fancy-pypi-readme"]["substitutions"]:
        text = re.sub(each["pattern"], each["replacement"], text)
    assert {link[:8] for link in re.findall(r"\]\((.*?)\)", text)} == {"https://"}
    assert "(`docs/tutorial.md`)" in text and "map.png)" not in text


def test_the_python_example_prints_the_epsilon_of_its_statement(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"(?s)```python\n(.*?)```", read("docs/python.md"))[1], {})
    statement, epsilon, *_ = capsys.readouterr().out.splitlines()
    assert statement.endswith(f"ε = {epsilon.lower()}.")


def test_every_public_name_is_documented():
    page = read("docs/python.md")
    assert [name for name in capcover.__all__ if f"`{name}" not in page] == []


def walk(title):
    return re.search(rf"(?s)## {title}\n(.*?)(\n## |$)", read("docs/tutorial.md"))[1]


def commands(text):
    """Each command of the console blocks, with the output that the page shows."""
    for block in re.findall(r"(?s)```console\n(.*?)```", text):
        yield from re.findall(r"(?m)^\$ capcover (.*)\n((?:[^$].*\n)*)", block)


def assert_shown(result, shown):
    pattern = ".*".join(re.escape(part.strip()) for part in shown.split("…"))
    assert re.fullmatch(pattern, result.stdout.strip(), re.DOTALL), result.output
    assert result.exit_code == int("NOT PROVED" in shown)


@pytest.mark.parametrize(
    "title", ["I have a table from a paper", "I have rectangles", "I only need to integrate"]
)
def test_a_walk_shows_the_real_output(run, title):
    shutil.copytree(ROOT / "docs/examples", ".", dirs_exist_ok=True)
    steps = [step for step in commands(walk(title)) if not step[0].startswith("formal")]
    assert steps
    for command, shown in steps:
        assert_shown(run(*command.split()), shown)


def test_the_steps_in_coq_show_the_real_output(run):
    coq.built_library()
    shutil.copytree(ROOT / "docs/examples", ".", dirs_exist_ok=True)
    run("prove", "table.txt", "-o", "proof.json")
    steps = [step for step in commands(read("docs/tutorial.md")) if step[0].startswith("formal")]
    assert len(steps) == 2
    for command, shown in steps:
        assert_shown(run(*command.split()), shown)


def test_the_walk_in_python_shows_the_real_output():
    example = doctest.DocTestParser().get_doctest(read("docs/tutorial.md"), {}, "walk", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def test_the_index_leads_to_every_page():
    pages = {path.name for path in ROOT.glob("docs/*.md")} - {"README.md"}
    assert pages == set(re.findall(r"\]\(([\w-]+\.md)", read("docs/README.md")))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_within_the_project_leads_somewhere():
    for page in [*ROOT.glob("[!.]*/*.md"), *ROOT.glob("reports/*/*.md"), ROOT / "README.md"]:
        links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
        for name, anchor in links:
            target = page.parent / name if name else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page, name)


def test_the_theorem_on_hardin_and_sloanes_tables_is_that_of_the_certificates():
    stated = set()
    page = read("reports/published/README.md")
    for t, sizes in re.findall(r"(?m)^\| (\d+) \| ([\d, –]+) \|$", page):
        for run in (each.split("–") for each in sizes.split(", ")):
            stated |= {(int(t), n) for n in range(int(run[0]), int(run[-1]) + 1)}
    found = [file.load() for file in files_in(ROOT / "reports/published/hardin-sloane.zip")]
    proved = [each for each in found if each and each.certified_epsilon == 0]
    assert stated == {(each.degree, each.points) for each in proved} and len(proved) == 110
