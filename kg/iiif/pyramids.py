"""Tiled copies of the scans at every halving, from which any part can be read quickly.

They are kept files, under the hash of their scan. So revisions, releases and backups share them,
and those of a load that fails go with its draft.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from kg.common.progress import Progress
from kg.errors import NotFoundError
from kg.storage.draft import Draft
from kg.storage.files import Files
from kg.storage.folder import SiteFolder
from kg.storage.properties import number_in, properties
from kg.storage.revision import Snapshot
from loaders.contract import InputLimits
from loaders.iiif.shapes import Size
from loaders.scans.loader import Scan
from loaders.scans.pictures import Pixels, decoding, open_page, pages_of
from ontology.namespaces import tk
from ontology.nodes import iri

TILE = 512

# From 90 up, libvips stores RGB, which takes three times the room.
_QUALITY = 89
# A plain TIFF ends at 4 GB.
_BIG_FROM_PIXELS = 10**9


class Pyramid(NamedTuple):
    scan: Scan
    size: Size
    files: Files

    @property
    def scale_factors(self) -> list[int]:
        """Down to the first level that fits in one tile."""
        return [2**level for level in range(((max(self.size) - 1) // TILE).bit_length() + 1)]

    def level(self, reduction: float) -> tuple[Pixels, int]:
        """The smallest copy that is reduced by no more than this, and by how much it is."""
        import pyvips

        if not (path := self.files.path(_key(self.scan))).exists():
            # Someone has cleared it away to make room. The scan is slower, but as right.
            return open_page(self.files.path(self.scan.sha256), self.scan.page), 1
        last = pyvips.Image.tiffload(str(path)).get_n_pages() - 1
        level = min(max(int(reduction), 1).bit_length() - 1, last)
        return pyvips.Image.tiffload(str(path), page=level), 2**level


def keep_pyramids(
    draft: Draft, files: Mapping[Path, str], limits: InputLimits, progress: Progress
) -> None:
    """Make those that are missing, given each scan's hash. This finds a damaged file too."""
    unfinished = draft.path / "pyramid.tif"
    for done, (path, sha256) in enumerate(files.items()):
        progress("Making pyramids", done / len(files))
        for number, size in pages_of(path, limits.scan_megapixels):
            if draft.files.path(key := _key(Scan(sha256, number))).exists():
                continue
            # libvips will not read back a tile that is far larger than its image.
            is_small = max(size) <= TILE // 2
            tile = TILE // 2 if is_small else TILE
            with decoding(path):
                open_page(path, number).tiffsave(
                    str(unfinished),
                    tile=True,
                    tile_width=tile,
                    tile_height=tile,
                    pyramid=True,
                    compression="deflate" if is_small else "jpeg",
                    Q=_QUALITY,
                    bigtiff=size.width * size.height >= _BIG_FROM_PIXELS,
                    keep="none",
                )
            draft.files.keep(unfinished, key)
            unfinished.unlink()


def find_pyramid(folder: SiteFolder, revision: Snapshot, identifier: str) -> Pyramid:
    """A scan of this revision, or of any release, whose links give the same address."""
    scan = Scan.named(identifier)
    if scan and revision.files.path(scan.sha256).exists():
        for snapshot in _with_releases(folder, revision):
            if size := _size_in(snapshot, scan):
                return Pyramid(scan, size, revision.files)
    raise NotFoundError("There is no such image. A manifest under /iiif/ lists those there are.")


def _with_releases(folder: SiteFolder, revision: Snapshot) -> Iterator[Snapshot]:
    yield revision
    yield from map(folder.release, folder.releases())


def _size_in(snapshot: Snapshot, scan: Scan) -> Size | None:
    graph = snapshot.asserted
    images = graph.subjects(tk.imageService, iri(scan.service(snapshot.base).url))
    described = (properties(graph, each) for each in images if graph.has(each, tk.width))
    sizes = (Size.of(number_in(x, tk.width), number_in(x, tk.height)) for x in described)
    return next(filter(None, sizes), None)


def _key(scan: Scan) -> str:
    return f"{scan}.pyramid.tif"
