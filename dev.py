"""Set up rigkit in ./.venv and run it. Needs only Python 3.11 or later.

python3 dev.py demo [--out DIR]   run three experiments on simulated rigs
python3 dev.py test [ARGS]        run the tests (ARGS go to pytest)
python3 dev.py lint               run ruff, mypy and import-linter
python3 dev.py bench [NAME]       run the benchmarks beside their peers
python3 dev.py rigkit ARGS        run any rigkit command
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
MINIMUM_PYTHON = (3, 11)


def environment(folder: str, *requirements: str) -> str:
    """Return the Python of an environment that holds `requirements`, installing them if need be."""
    home = ROOT / folder
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    wanted = (ROOT / "pyproject.toml").read_bytes() + repr((ROOT, requirements)).encode()
    stamp = home / f"installed-{hashlib.sha256(wanted).hexdigest()[:16]}"
    if not stamp.exists():
        print(f"Installing into {folder} (once; this takes a minute or two)", file=sys.stderr)
        if not python.exists():
            venv.create(home, with_pip=True)
        pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        if subprocess.call([*pip, *requirements], cwd=ROOT, stdout=sys.stderr):
            sys.exit("pip could not install what rigkit needs: see its message above.")
        stamp.touch()
    return str(python)


def install_system_packages() -> None:
    """Install the Debian packages of the window and firmware tests, where that needs no password."""
    if not shutil.which("apt-get") or os.geteuid() != 0:
        return
    lines = (ROOT / ".ci/debian-packages").read_text(encoding="utf-8").splitlines()
    packages = [name for line in lines for name in line.partition("#")[0].split()]
    status = subprocess.run(["dpkg-query", "-W", "-f=${Status}\n", *packages], capture_output=True, text=True)
    if status.stdout.count("install ok installed") < len(packages):
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        subprocess.call(["apt-get", "update", "-qq"], env=quiet)
        subprocess.call(["apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages], env=quiet)


def lint(python: str) -> int:
    importlinter = "from importlinter.cli import lint_imports_command as run; run()"
    checks = [
        ["-m", "ruff", "check"],
        ["-m", "ruff", "format", "--check"],
        ["-m", "mypy"],
        ["-c", importlinter],
    ]
    return max(abs(subprocess.call([python, *check], cwd=ROOT)) for check in checks)


def main(command: str = "", *arguments: str) -> int:
    if sys.version_info < MINIMUM_PYTHON:
        sys.exit("rigkit needs Python 3.11 or later.")
    if command in ("demo", "rigkit"):
        words = ["demo", *arguments] if command == "demo" else arguments
        python = environment(".venv", "-e", ".")
        # Ctrl-C reaches rigkit too, which must be left the time to stop the rig and close the run.
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call([python, "-m", "rigkit", *words])
    if command == "test":
        install_system_packages()
        python = environment(".venv", "-e", ".[dev]")
        return subprocess.call([python, "-m", "pytest", *(arguments or ["-q", "-n", "auto"])], cwd=ROOT)
    if command == "lint":
        return lint(environment(".venv", "-e", ".[dev]"))
    if command == "bench":
        peers = (ROOT / "benchmarks/peers.txt").read_text(encoding="utf-8").split()
        python = environment(".venv-bench", "-e", ".", *peers)
        return subprocess.call([python, "-m", "benchmarks", *arguments], cwd=ROOT)
    print(__doc__)
    return 0 if command in ("", "-h", "--help") else 2


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
