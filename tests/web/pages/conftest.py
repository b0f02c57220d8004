import shutil

import lxml.html
import pytest

from tests.support.browser import browser, page, tab  # noqa: F401
from tests.support.sites import OpenSite
from web import create_app


class Visitor:
    """Asks a site's application for pages, as a browser without scripts would."""

    def __init__(self, site):
        self.site = site
        self.app = create_app(site.path)
        self.app.testing = True
        self.client = self.app.test_client()

    def get(self, url, status=200, **parameters):
        headers = {"Accept": "text/html,*/*;q=0.8"}
        options = {"query_string": parameters} if parameters else {}
        reply = self.client.get(url, headers=headers, buffered=True, **options)
        assert reply.status_code == status, url
        return reply

    def open(self, url, status=200, **parameters):
        return lxml.html.fromstring(self.get(url, status, **parameters).text)

    def close(self):
        self.app.extensions["tenseki.endpoint"].close()


@pytest.fixture(scope="session")
def visit():
    visitors = []

    def visit_site(site):
        visitors.append(Visitor(site))
        return visitors[-1]

    yield visit_site
    for each in visitors:
        each.close()


@pytest.fixture(scope="session")
def copy_sample(sample_site, tmp_path_factory):
    return lambda: OpenSite(
        shutil.copytree(sample_site.path, tmp_path_factory.mktemp("copy") / "site")
    )


@pytest.fixture(scope="session")
def sample(visit, copy_sample):
    """A visitor to the sample, which has a release `v1`."""
    site = copy_sample()
    site.release("v1")
    return visit(site)
