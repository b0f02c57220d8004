import pytest

from kg.accounts import Accounts, Role
from kg.cli.demo import SAMPLE
from tests.support.browser import browser, page, serving_at_its_base, tab  # noqa: F401
from tests.web.reader.material import PASSWORD, write_material


@pytest.fixture(scope="package")
def library(tmp_path_factory):
    """The sample and the material, with an editor and a release, and their server."""
    material = write_material(tmp_path_factory.mktemp("material"))
    folder = tmp_path_factory.mktemp("library") / "site"
    with serving_at_its_base(folder, SAMPLE, material) as (site, server):
        accounts = Accounts(site.path)
        accounts.add("aki", Role.EDITOR)
        accounts.set_password("aki", PASSWORD)
        site.release("first")
        yield site, server


@pytest.fixture(scope="package")
def server(library):
    return library[1]
