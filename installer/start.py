"""Set Depot RCM up in its own environment inside this checkout, then start it.

python installer/start.py              open the window; with no display, run an example
python installer/start.py test         run the tests, with no display
python installer/start.py lint         run ruff, mypy and import-linter
python installer/start.py benchmark    run the benchmark, or the parts of it that are named
python installer/start.py soak         kill the program 200 times, then feed it input past each limit
python installer/start.py build        build the installers for this system into dist/
python installer/start.py windows      on Debian, build the Windows packages under Wine and try them there
python installer/start.py windows test run the tests under Wine
python installer/start.py ARGUMENTS    run `depotrcm ARGUMENTS`
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / "python"
CONSTRAINTS = ROOT / "installer" / "constraints.txt"
SYSTEM_LIBRARIES = ROOT / "installer" / "debian-libraries.txt"
BUILD_TOOLS = ["binutils", "libcups2", "nsis"]
WINE_TOOLS = ["wine", "wine64", "nsis", "binutils", "gcc-mingw-w64-x86-64-win32", "xvfb", "xdotool"]


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036 (this script is run by whatever Python there is)
        sys.exit("Depot RCM needs Python 3.11 or later.")
    command, rest = (arguments[0], arguments[1:]) if arguments else ("", [])
    if command == "windows":
        install_system_libraries(WINE_TOOLS)
        return run(sys.executable, ROOT / "installer" / "under_wine.py", *rest)
    install_system_libraries(BUILD_TOOLS if command == "build" else [])
    install_packages(command if command in ("test", "benchmark", "lint", "build") else "")
    if command == "test":
        return run(PYTHON, "-m", "pytest", *(rest or ["-q", "-n", "auto", "--maxprocesses", "4"]), cwd=ROOT)
    if command == "benchmark":
        return run(PYTHON, ROOT / "tests" / "benchmarks" / "run.py", *rest, cwd=ROOT)
    if command == "build":
        return run(PYTHON, ROOT / "installer" / "build.py")
    if command == "soak":
        soak = ROOT / "tests" / "soak"
        return run(PYTHON, soak / "kill_and_reopen.py", *rest) or run(PYTHON, soak / "past_the_limits.py")
    if command == "lint":
        checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports", "--no-cache"])
        return max(run(SCRIPTS / tool, *flags, cwd=ROOT) for tool, *flags in checks)
    if arguments or has_display():
        return run(PYTHON, "-m", "depotrcm_app", *arguments)
    print("There is no display, so the tram example is run in place of the window.", flush=True)
    return run(PYTHON, "-m", "depotrcm_app.demonstration", ROOT / "output")


def run(*command: str | Path, cwd: Path | None = None) -> int:
    return subprocess.run(list(map(str, command)), cwd=cwd, check=False).returncode


def has_display() -> bool:
    return sys.platform != "linux" or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def install_system_libraries(tools: list[str]) -> None:
    """On Debian or Ubuntu, install whatever Qt and `venv` lack."""
    if not (shutil.which("dpkg-query") and shutil.which("apt-get")):
        return
    wanted = SYSTEM_LIBRARIES.read_text(encoding="utf-8").split() + tools
    if subprocess.run(
        [sys.executable, "-c", "import ensurepip"], capture_output=True, check=False
    ).returncode:
        wanted.append(f"python3.{sys.version_info.minor}-venv")
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ${Package}\n"]
    listing = subprocess.run(query, capture_output=True, text=True, check=False).stdout
    installed = {line.split()[1] for line in listing.splitlines() if line.startswith("installed ")}
    # Newer releases add t64 to the names of some libraries.
    missing = [name for name in wanted if not {name, f"{name}t64"} & installed]
    if not missing:
        return
    prefix = [] if os.geteuid() == 0 else ["sudo"]
    install = [*prefix, "apt-get", "install", "--yes", "--no-install-recommends", *missing]
    print(f"Some system libraries are missing. This will now run:\n  {' '.join(install)}", flush=True)
    os.environ.setdefault("DEBIAN_FRONTEND", "noninteractive")
    if not prefix or shutil.which("sudo"):
        run(*prefix, "apt-get", "update", "--quiet")
        if run(*install) == 0:
            return
    print("They could not be installed. If the window does not open, have an administrator run that command.")


def install_packages(extra: str) -> None:
    """Install the pinned packages, unless this very set is there already: then no network is needed."""
    recipe = b"".join(path.read_bytes() for path in (ROOT / "pyproject.toml", CONSTRAINTS)) + bytes(ROOT)
    digest = hashlib.sha256(recipe).hexdigest()
    stamp = ENVIRONMENT / "installed.txt"
    done = (
        stamp.read_text(encoding="utf-8").split()
        if stamp.exists() and shutil.which("python", path=SCRIPTS)
        else []
    )
    if digest in done and (not extra or extra in done):
        return
    print(f"Installing the pinned packages into {ENVIRONMENT}. This needs the network once.", flush=True)
    if not done and run(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        sys.exit("The environment could not be made. Check that this folder is writable.")
    target = f".[{extra}]" if extra else "."
    if run(
        PYTHON, "-m", "pip", "install", "--quiet", "--constraint", CONSTRAINTS, "--editable", target, cwd=ROOT
    ):
        sys.exit("The packages could not be installed. Check the network, and run this again.")
    run(PYTHON, "-m", "compileall", "-q", ROOT / "app", ROOT / "engine", ROOT / "resources")
    stamp.write_text(" ".join([*(done if digest in done else [digest]), extra]), encoding="utf-8")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
