import shutil

import pytest
from hypothesis import HealthCheck, settings

from kg.cli.demo import SAMPLE
from tests.support import BASE
from tests.support.commands import in_a_process, in_this_process
from tests.support.sites import OpenSite

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def make_site(tmp_path_factory):
    """Makes a site on `BASE` with the given files loaded, for a fixture of any scope."""
    empty = OpenSite.create(tmp_path_factory.mktemp("empty") / "site", base=BASE)

    def make(*paths):
        site = OpenSite(shutil.copytree(empty.path, tmp_path_factory.mktemp("sites") / "site"))
        if paths:
            site.load(*paths)
        return site

    return make


@pytest.fixture
def site(make_site):
    return make_site()


@pytest.fixture(scope="session")
def sample_site(make_site):
    """Shared, so never to be changed."""
    return make_site(SAMPLE)


@pytest.fixture
def write(tmp_path):
    """Writes a file of text or bytes below the test's folder, and returns its path."""

    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def tenseki(tmp_path):
    """Runs a command in the test's folder, and checks its exit code.

    It runs in this process, as to start one costs more than most commands, unless `process=True`.
    """

    def run(*arguments, site=None, stdin="", exits=0, process=False):
        environment = {"TENSEKI_SITE": str(site.path) if site else ""}
        how = in_a_process if process else in_this_process
        done = how(list(map(str, arguments)), tmp_path, environment, stdin)
        assert done.returncode == exits, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run
