"""Install the program in a clean environment outside the checkout, and use it there.

python .ci/check_install.py wheel     from a wheel built now
python .ci/check_install.py git       from this repository's last commit, by its URL
"""

import base64
import json
import os
import re
import subprocess
import sys
import tempfile
import urllib.request
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from tests.support.remote import RemoteVisitor  # noqa: E402
from tests.support.server import Server  # noqa: E402
from windows.bundle import index_of_pip  # noqa: E402

MANUAL = """import app, json
from components.pages.help_page import TOPICS, manual
print(json.dumps([*map(manual, TOPICS)]))"""


def install(source: str, folder: Path) -> Path:
    venv.create(folder / "env")
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    target = f"git+{ROOT.as_uri()}"
    # uv does pip's work in a fraction of the time. run.py's own install has already tried pip.
    uv, options = [sys.executable, "-m", "uv"], ["--quiet", "--python", scripts / "python", *index_of_pip()]
    if source == "wheel":
        subprocess.run([*uv, "build", "--wheel", "--out-dir", folder, *options, ROOT], check=True)
        target = str(next(folder.glob("*.whl")))
    subprocess.run([*uv, "pip", "install", *options, target], check=True)
    return scripts / "escapement-review"


def check(command: Path, folder: Path) -> None:
    printed = subprocess.check_output([command, "analyze", "speel-2003", "--json"], cwd=folder)
    goal = json.loads(printed)["goal"]
    assert (goal["lower_rounded"], goal["upper_rounded"]) == (4000, 13000), goal

    server = Server(folder / "home", command=[command])
    try:
        page = urllib.request.urlopen(server.url).read().decode()
        linked = set(re.findall(r"/assets/([^\"?]+)", page))
        shipped = [path for path in (ROOT / "assets").rglob("*") if path.is_file()]
        assert {path.name for path in shipped if path.suffix in (".css", ".js")} <= linked, linked
        for path in shipped:
            assert urllib.request.urlopen(f"{server.url}{path.relative_to(ROOT).as_posix()}").read()
        visitor = RemoteVisitor(server.url)
        assert visitor.text("goal-value") == "4,000–13,000"
        assert visitor.click({"type": "template", "name": "weir"}).props["download"]["data"]["content"]
        assert RemoteVisitor(server.url, page="field").find(className="graph")
        assert (
            "Ljung-Box"
            in base64.b64decode(
                visitor.click({"type": "table-file", "name": "fit-statistics"}).props["download"]["data"][
                    "content"
                ]
            ).decode()
        )
        manual = subprocess.check_output([command.with_name("python"), "-c", MANUAL], cwd=folder)
        pages = json.loads(manual)
        assert pages and all(page.startswith("# ") for page in pages)
        pictures = re.findall(r"!\[[^\]]*\]\(/([^)]+)\)", "".join(pages))
        assert pictures and {ROOT / picture for picture in pictures} <= set(shipped), pictures
    finally:
        server.stop()


if __name__ == "__main__":
    (source,) = sys.argv[1:]
    assert source in ("wheel", "git"), __doc__
    with tempfile.TemporaryDirectory() as scratch:
        check(install(source, Path(scratch)), Path(scratch))
    print(f"Installed from the {source}, the program analyzes an example and serves the dashboard.")
