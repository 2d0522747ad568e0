"""What the manual and the citation file say of the package is so."""

import re
import tomllib
from pathlib import Path

import yaml

import capcover
from capcover.certificates.files import files_in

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


def test_the_tutorial_works(run):
    blocks = re.findall(r"(?s)```sh\n(.*?)```", read("docs/tutorial.md"))
    for program, *arguments in map(str.split, "".join(blocks).splitlines()):
        if program == "mkdir":
            Path(*arguments).mkdir()
        else:
            assert program == "capcover" and run(*arguments).exit_code == 0, arguments
    assert "Every choice of one point" in Path("proof.tex").read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_within_the_project_leads_somewhere():
    for page in [*ROOT.glob("[!.]*/*.md"), ROOT / "README.md"]:
        links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
        for name, anchor in links:
            target = page.parent / name if name else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page, name)


def test_the_theorem_on_hardin_and_sloanes_tables_is_that_of_the_certificates():
    stated = set()
    for t, sizes in re.findall(r"(?m)^\| (\d+) \| ([\d, –]+) \|$", read("docs/designs.md")):
        for run in (each.split("–") for each in sizes.split(", ")):
            stated |= {(int(t), n) for n in range(int(run[0]), int(run[-1]) + 1)}
    found = [file.load() for file in files_in(ROOT / "reports/published/hardin-sloane.zip")]
    proved = [each for each in found if each and each.certified_epsilon == 0]
    assert stated == {(each.degree, each.points) for each in proved} and len(proved) == 110
