"""Generates the package data that comes from other distributions.

Hatch runs this for wheels and editable installs. In a checkout, `python hatch_build.py` does the
same. A generator is a module with `generate(folder)`, and the name of the distribution that it
reads in `DISTRIBUTION`; it writes to `generated/` beside itself, which Git ignores.
"""

import hashlib
import runpy
import shutil
from importlib.metadata import version
from pathlib import Path
from typing import Any

_ROOT = Path(__file__).parent
_GENERATORS = ("loaders/dates/generate.py",)


def generate() -> list[str]:
    """Bring the generated folders up to date, and return their paths from the project's root."""
    return [_refresh(_ROOT / name).relative_to(_ROOT).as_posix() for name in _GENERATORS]


def _refresh(script: Path) -> Path:
    # Run by path: while building, neither the package nor its dependencies can be imported.
    generator = runpy.run_path(str(script))
    inputs = script.read_bytes() + version(generator["DISTRIBUTION"]).encode()
    fingerprint = hashlib.sha256(inputs).hexdigest()
    folder = script.with_name("generated")
    stamp = folder / "fingerprint"
    if not stamp.exists() or stamp.read_text() != fingerprint:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        generator["generate"](folder)
        stamp.write_text(fingerprint)
    return folder


if __name__ == "__main__":
    generate()
else:
    from hatchling.builders.hooks.plugin.interface import BuildHookInterface

    class GeneratedData(BuildHookInterface):
        def initialize(self, version: str, build_data: dict[str, Any]) -> None:
            build_data["artifacts"] += [f"/{folder}/" for folder in generate()]
