"""What the rest of the product may do with a site, beyond the Python API. None of it is public."""

from typing import TYPE_CHECKING, Any

from kg.settings import Settings
from kg.site import Site
from kg.storage.folder import SiteFolder
from kg.storage.history import Change
from kg.storage.revision import Revision

if TYPE_CHECKING:
    from kg.checking.checker import Checker
    from kg.workspace.transaction import Gate


class InternalSite(Site):
    """The site as the commands and the server hold it. These names may change at any time."""

    @property
    def folder(self) -> SiteFolder:
        return self._folder

    @property
    def settings(self) -> Settings:
        return self._settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._settings = settings

    def revision(self, release: str | None = None) -> Revision:
        """The current revision, or a release's."""
        return self._revision(release)

    def checker(self, **options: Any) -> "Checker":
        """One that no curator's shape or rule can hold up, as a server needs."""
        return self._checker(limited=True, **options)

    def gate(self) -> "Gate":
        """What `publish` needs to refuse a new error."""
        from kg.checking.gate import ErrorGate

        return ErrorGate(self.checker())

    def revert_as(self, author: str, number: int) -> Change | None:
        """Undo a change in a curator's name, unless that would bring a new error."""
        return self._revert(number, author=author, gate=self.gate())
