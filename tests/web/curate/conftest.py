import shutil
from urllib.parse import urlsplit

import pytest

from tests.support.browser import browser  # noqa: F401
from tests.support.server import free_port, serving
from tests.support.sites import OpenSite
from tests.web.curate.material import stocked


@pytest.fixture(scope="package")
def original(tmp_path_factory):
    return stocked(tmp_path_factory.mktemp("stocked"), f"http://127.0.0.1:{free_port()}/")


@pytest.fixture(scope="module")
def office(original, tmp_path_factory):
    """The sample, with something in every queue, an editor and a curator."""
    return OpenSite(shutil.copytree(original.path, tmp_path_factory.mktemp("office") / "site"))


@pytest.fixture(scope="module")
def server(office):
    with serving(office, port=urlsplit(office.base).port) as running:
        yield running
