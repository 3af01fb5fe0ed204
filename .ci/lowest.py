"""Runs the tests with every dependency at its lowest declared version, and whatever pip installs beside those.

Run it with the oldest Python that Littoral supports, and name a folder for the environment. One that is there is
used again, so remove it to see what pip would install today.
"""

import os
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def floors() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    left_out = ("all", "test", "dev", "copernicus")  # the tests stand in for Copernicus's package
    extras = (it for name, it in project["optional-dependencies"].items() if name not in left_out)
    required = [*project["dependencies"], *(it for extra in extras for it in extra)]
    if unbounded := [it for it in required if ">=" not in it]:
        sys.exit(f"pyproject.toml gives no lowest version for: {', '.join(unbounded)}")
    return [it.replace(">=", "==") for it in required]


def main(folder: Path) -> None:
    interpreter = folder / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    if not interpreter.exists():
        venv.create(folder, with_pip=True)
    environment = os.environ | {"LITTORAL_CACHE_DIR": str(folder / "cache")}

    def python(*arguments: str | Path) -> None:
        print("python", *arguments, flush=True)
        subprocess.run([interpreter, *arguments], cwd=ROOT, env=environment, check=True)

    python("-m", "pip", "install", "--quiet", "--prefer-binary", "-e", ".[test]", *floors())
    python("-m", "pytest", "-n", "2", "-q", "--tb=short")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
