"""Compiling LaTeX, where it is installed."""

import re
import shutil
import subprocess

import pytest

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
HOSTILE = "\\input{x} $a_b$ & 5% #1 ^^5c~ '`\"-- <i>*[1]|語ε\x1b\n" + "W" * 90


def compiled(folder, source):
    """Compile it, require that all fits the page, and return the PDF's path."""
    (folder / "main.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "main.tex"]
    for _ in range(1 + ("begin{longtable}" in source)):
        status = subprocess.run(command, cwd=folder, capture_output=True).returncode
    log = (folder / "main.log").read_text(encoding="latin-1")
    assert re.findall(r"(?m)^(?:!|Overfull|Missing character|.*Float too large).*", log) == []
    assert status == 0
    return folder / "main.pdf"
