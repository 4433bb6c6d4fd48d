"""Each page's commands run in order, beside a copy of the examples and the files that the page shows."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)
NAMED_FILE = re.compile(r"# (\w+\.(?:py|toml))\n")
PROGRAMS = ("crosscut ", "pytest ", "sed ", "cp ")


def page_id(page):
    return str(page.relative_to(ROOT))


def steps_of(page):
    """Files to write, as (name, text), and commands to run, as (None, line)."""
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if named := NAMED_FILE.match(text):
            yield named[1], text
        elif language == "sh":
            yield from (
                (None, line) for line in text.replace("\\\n", " ").splitlines() if line.startswith(PROGRAMS)
            )


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps_of(page))], ids=page_id)
def test_the_commands_run(page, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    environment = os.environ | {
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    }
    for name, text in steps_of(page):
        if name:
            (tmp_path / name).write_text(text, encoding="utf-8")
            continue
        if "perl " in text and not shutil.which("perl"):
            pytest.skip("Perl is not installed")
        ran = subprocess.run(text, shell=True, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert ran.returncode == text.endswith("# exits 1"), f"{text}\n{ran.stdout}{ran.stderr}"
        assert "Traceback" not in ran.stderr


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_the_links_lead_somewhere(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text)
    targets = [(page.parent / path if path else page, anchor) for path, anchor in links]
    assert [t for t, anchor in targets if not t.exists() or (anchor and anchor not in anchors_of(t))] == []
