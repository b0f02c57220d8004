"""The wheel is whole, and `docs/licences.md` is true of it."""

import re
import subprocess
import sys
import zipfile
from email import message_from_bytes
from fnmatch import fnmatch
from importlib.metadata import packages_distributions

import pytest
from hatchling.builders.wheel import WheelBuilder

from tests.contract.manual.pages import DOCS, prose
from tests.support import ROOT

pytestmark = pytest.mark.slow

PACKAGES = ("kg", "loaders", "ontology", "queries", "web")
#: Kinds of file that are code, where the project itself has written them.
CODE = (".py", ".typed", ".rq", ".toml", ".yaml", ".html", ".js", ".css", ".svg")
#: Run only by the build.
GENERATORS = ("tools/build_calendars.py", "tools/build_assets.py")
#: These come with Flask and with distributed.
BROUGHT = ("dask", "itsdangerous", "jinja2", "markupsafe", "werkzeug")
LIBRARIES = "web/static/lib/"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    (path,) = WheelBuilder(str(ROOT)).build(
        directory=str(tmp_path_factory.mktemp("dist")), versions=["standard"]
    )
    with zipfile.ZipFile(path) as built:
        return {re.sub(r"^tenseki-.*-info/", "info/", x): built.read(x) for x in built.namelist()}


@pytest.fixture(scope="module")
def written():
    """The packages' files that are not generated."""
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", *PACKAGES]
    if not (ROOT / ".git").exists():
        pytest.skip("only Git knows which files are generated")
    names = subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")
    return {name for name in names if (ROOT / name).is_file()}


@pytest.fixture(scope="module")
def listed():
    """The patterns of files, the licences and the notices in each row of the page's table."""
    table = prose(DOCS / "licences.md").split("##")[0]
    rows = [line.split("|") for line in table.splitlines() if line.startswith("| `")]
    quoted = re.compile("`(.*?)`").findall
    return [(quoted(row[1]), row[3].strip().split(", "), quoted(row[4])) for row in rows]


def test_it_holds_every_file_of_the_packages_and_the_command(wheel, written):
    assert sorted(written - set(wheel)) == []
    assert b"tenseki = kg.cli:main" in wheel["info/entry_points.txt"]


def test_all_that_it_imports_is_required(wheel):
    required = message_from_bytes(wheel["info/METADATA"]).get_all("Requires-Dist")
    for_users = {re.match(r"[\w-]+", each)[0] for each in required if "'dev'" not in each}
    sources = (
        code for name, code in wheel.items() if name.endswith(".py") and name not in GENERATORS
    )
    imports = re.findall(rb"(?m)^ *(?:import (\w+)|from (\w+)[\w.]* import )", b"\n".join(sources))
    outside = {b"".join(each).decode() for each in imports} - {*sys.stdlib_module_names, *PACKAGES}
    providers = packages_distributions()
    assert "pyoxigraph" in outside
    for module in outside - set(BROUGHT):
        assert for_users & {each.lower().replace("_", "-") for each in providers[module]}, module


def test_all_that_is_not_our_code_is_listed_and_all_that_is_listed_is_there(wheel, written, listed):
    ours = {name for name in written if name.endswith(CODE)}
    about = ("info/*", "*/fingerprint", f"{LIBRARIES}licences/*")
    patterns = [each for files, _, notices in listed for each in (*files, *notices)]
    unlisted = [x for x in set(wheel) - ours if not any(fnmatch(x, p) for p in (*patterns, *about))]
    assert unlisted == []
    assert [p for p in patterns if not any(fnmatch(name, p) for name in wheel)] == []


def test_the_license_field_names_each_listed_licence_and_its_text_is_there(wheel, listed):
    licences = {each for _, names, _ in listed for each in names}
    expression = message_from_bytes(wheel["info/METADATA"])["License-Expression"]
    assert set(expression.split(" AND ")) == licences
    assert [x for x in licences if len(wheel.get(f"{LIBRARIES}licences/{x}.txt", "")) < 500] == []


def test_every_bundled_package_is_under_a_listed_licence(wheel, listed):
    licences = {each for _, names, _ in listed for each in names}
    declared = set(
        re.findall(r"^Licence: \(?(.*?)\)?$", wheel[f"{LIBRARIES}LICENCES.txt"].decode(), re.M)
    )
    assert "BSD-3-Clause" in declared
    for expression in declared:
        choices = (set(choice.split(" AND ")) for choice in expression.split(" OR "))
        assert any(choice <= licences for choice in choices), expression
