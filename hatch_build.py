"""Generates the package data that comes from other distributions.

Hatch runs this for wheels and editable installs. In a checkout,
`python hatch_build.py [FOLDER...]` does the same. A generator is a module with `generate(folder)`;
Git ignores the folders. If it reads a Python distribution, `DISTRIBUTION` names it.
"""

import hashlib
import runpy
import shutil
import sys
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

_ROOT = Path(__file__).parent
_GENERATORS = {
    "loaders/dates/generated": "tools/build_calendars.py",
    "web/static/lib": "tools/build_assets.py",
}


def generate(folders: Iterable[str] = _GENERATORS) -> None:
    """Bring generated folders up to date, given their paths from the project's root."""
    for folder in folders:
        _refresh(_ROOT / folder, _ROOT / _GENERATORS[folder])


def _refresh(folder: Path, script: Path) -> None:
    # Run by path: while building, neither the package nor its dependencies can be imported.
    generator = runpy.run_path(str(script))
    read = version(generator["DISTRIBUTION"]) if "DISTRIBUTION" in generator else ""
    fingerprint = hashlib.sha256(script.read_bytes() + read.encode()).hexdigest()
    stamp = folder / "fingerprint"
    if not stamp.exists() or stamp.read_text() != fingerprint:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        generator["generate"](folder)
        stamp.write_text(fingerprint)


if __name__ == "__main__":
    generate(sys.argv[1:] or _GENERATORS)
else:
    from hatchling.builders.hooks.plugin.interface import BuildHookInterface

    class GeneratedData(BuildHookInterface):
        def initialize(self, version: str, build_data: dict[str, Any]) -> None:
            generate()
            build_data["artifacts"] += [f"/{folder}/" for folder in _GENERATORS]
