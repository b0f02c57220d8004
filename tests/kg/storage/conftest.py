import shutil

import pytest

from tests.kg.storage import writes
from tests.kg.storage.victims import forking
from tests.support.sites import OpenSite


@pytest.fixture(scope="session")
def written(make_site):
    site = make_site()
    writes.load(site, 0)
    writes.edit(site, 0)
    site.release("first")
    writes.edit(site, 1)
    return site.path


@pytest.fixture
def kept(written, tmp_path):
    """A site at revision 4, with two sources, two notes, and a release that has one of those."""
    return OpenSite(shutil.copytree(written, tmp_path / "site"))


@pytest.fixture(scope="session")
def temporary(tmp_path_factory):
    """The `TMPDIR` of the processes that are killed."""
    return tmp_path_factory.mktemp("temporary")


@pytest.fixture(scope="session")
def run(temporary):
    with forking(temporary) as run_forked:
        yield run_forked
