"""Install the last commit from a wheel and from a git URL, each in a new environment, and use it far from here.

python scripts/check_install.py
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

ROOT = Path(__file__).resolve().parent.parent
fetch = build_opener(ProxyHandler({})).open


def run(*command, cwd):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def pip(python, action, *arguments, cwd):
    run(python, "-m", "pip", action, "--quiet", "--disable-pip-version-check", *arguments, cwd=cwd)


def check(work, name, source):
    run(sys.executable, "-m", "venv", name, cwd=work)
    tools = work / name / ("Scripts" if os.name == "nt" else "bin")
    pip(tools / "python", "install", source, cwd=work)

    # The top-level folders are not importable under their own names, and a fit works.
    leaked = "import importlib.util as u; print([n for n in ('data', 'estimation', 'components') if u.find_spec(n)])"
    assert run(tools / "python", "-c", leaked, cwd=work).strip() == "[]"
    result = json.loads(run(tools / "wagerigidity", "fit", "--example", "psid", "--json", cwd=work))
    assert result["years"][0]["count"] == 489

    # The dashboard serves its assets.
    environment = os.environ | {"WAGERIGIDITY_HOME": str(work / f"{name}-home")}
    command = [tools / "wagerigidity", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, cwd=work, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())[0]
            assert "assets/base.css" in fetch(address).read().decode()
            assert b"XMLHttpRequest" in fetch(address + "assets/uploads.js").read()
        finally:
            server.terminate()
    print(f"From {name}: fit and serve work.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        run("git", "clone", "--quiet", ROOT, "clone", cwd=work)
        pip(sys.executable, "wheel", "--no-deps", "./clone", cwd=work)
        check(work, "wheel", str(next(work.glob("*.whl"))))
        check(work, "git", f"git+{ROOT.as_uri()}")
