"""Install a wheel built here, and then this repository by its git URL; run both commands from elsewhere."""

import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from tests.browser.driving import Visitor, chromium, serving  # noqa: E402


def run(*command: str | Path, cwd: Path) -> None:
    subprocess.run(command, cwd=cwd, check=True)


def check(source: str | Path, folder: Path) -> None:
    scripts = folder / "env" / "bin"
    run(scripts / "pip", "uninstall", "-qy", "wakecore", cwd=folder)
    run(scripts / "pip", "install", "-q", "-c", ROOT / "constraints.txt", source, cwd=folder)
    for name in ("field.csv", "field.nc"):
        run(scripts / "wakecore", "solve", "--preset", "fs", "-o", name, cwd=folder)
    with serving([scripts / "wakecore-dashboard", "--no-browser"], cwd=folder) as url, chromium() as browser:
        visitor = Visitor(browser, url).open("ct=0.6")
        visitor.visit_every_page()
        visitor.open("page=learn&lesson=model").page.get_by_role("heading", name="Glossary").wait_for()
        visitor.close()
    print(f"Both commands run from {source}")


with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, cwd=folder)
    venv.create(folder / "env", with_pip=True)
    check(next(folder.glob("*.whl")), folder)
    check(f"git+{ROOT.as_uri()}", folder)
