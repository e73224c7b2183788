"""Every example in the manual runs, and every link within it leads somewhere."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def script(page):
    """The page's Python blocks and `evacrs` commands, in order, as one program."""
    lines = []
    for language, block in re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        if language == "python":
            lines.append(block)
            continue
        for command in re.findall(r"^evacrs (.*)", block.replace("\\\n", " "), re.M):
            lines.append(f"assert _command({shlex.split(command, comments=True)}) == 0")
    return "\n".join(lines)


@pytest.mark.parametrize("page", [page for page in PAGES if script(page)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    (tmp_path / "page.py").write_text(f"from evacrs._cli import main as _command\n{script(page)}", "utf-8")
    # Run as text, so that a worker process does not import the page and run it again.
    command = [sys.executable, "-c", "exec(open('page.py', encoding='utf-8').read())"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    def links(page):
        return {
            (page.parent / link).resolve()
            for link in re.findall(r"\]\(([\w./-]+)[)#]", page.read_text("utf-8"))
        }

    assert [link for page in PAGES for link in links(page) if not link.exists()] == []
    assert links(PAGES[0]) >= {page.resolve() for page in PAGES[1:]}
