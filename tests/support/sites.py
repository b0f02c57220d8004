"""A site whose inside a test can see."""

from kg import Site


class OpenSite(Site):
    """The Python API and the workspace behind it, as one object that stands for either."""

    def __getattr__(self, name):
        return getattr(self._workspace, name)

    @property
    def settings(self):
        return self._workspace.settings

    @settings.setter
    def settings(self, settings):
        self._workspace.settings = settings
