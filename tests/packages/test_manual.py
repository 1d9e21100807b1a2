"""The manual's examples run as they are written."""
import os
import re
import subprocess
import sys
from pathlib import Path

from support import files
from support.sidecar import PROGRAM, ROOT

VARIABLES = {**os.environ, "PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}", "PYTHONPATH": str(ROOT / "src/python-client")}


def blocks(page, language):
    return "".join(re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL))


def test_the_tutorial():
    subprocess.run(["bash", "-ec", blocks("docs/tutorial.md", "sh")], env=VARIABLES, check=True)
    assert set(files.read("map.tif").ravel()) == {1, 2, 3, 4, 5, 6} and "reference" in files.read_layer("points.gpkg")[0]


def test_the_python_example():
    printed = subprocess.check_output([sys.executable, "-c", blocks("docs/api.md", "python")], env=VARIABLES, text=True)
    accuracy, rest = printed.split(" ", 1)
    assert float(accuracy) > 0.9 and rest == "(480, 480)\n['one', 'two'] (480, 480)\n"


def test_links_lead_to_files_and_headings():
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for path, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            titles = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE) if heading else [""]
            assert heading in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles], (page.name, path, heading)
