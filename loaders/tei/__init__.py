"""TEI files, as their editors have them."""

from collections.abc import Callable, Iterator
from pathlib import Path

from loaders.contract import Document, Loader, Report, Statements
from loaders.errors import InputError
from loaders.tei import (
    canons,
    claims,
    copies,
    facsimiles,
    glyphs,
    header,
    mentions,
    notes,
    parallels,
    structure,
    targets,
    variants,
)
from loaders.tei.edition import Edition, TeiFile, is_tei
from loaders.tei.markup import id_of
from loaders.xinclude import Includer
from loaders.xml import parse

#: Each is run on every text of a file before the next is, so it finds in `Edition.nodes` what
#: those before it have stated.
STATEMENT_MAKERS: tuple[Callable[[Edition], Iterator[Statements]], ...] = (
    header.state_header,
    structure.state_lines,
    structure.state_pages,
    structure.state_passages,
    variants.state_apparatus,
    notes.state_notes,
    notes.state_interventions,
    notes.state_gaiji,
    mentions.state_declarations,
    mentions.state_mentions,
    mentions.state_measures,
    copies.state_authors,
    copies.state_manuscripts,
    parallels.state_parallels,
    parallels.state_links,
    claims.state_claims,
    facsimiles.state_facsimiles,
    targets.state_targets,
    targets.state_dangling,
)


def _recognises(path: Path, head: bytes) -> bool:
    # A fragment is left to the file that includes it, and is read alone only when it is named.
    return is_tei(head)


def _read(document: Document, report: Report) -> Iterator[Statements]:
    try:
        file = TeiFile(document, report)
        for step, make in enumerate(STATEMENT_MAKERS):
            report.progress(step / len(STATEMENT_MAKERS))
            for edition in file.editions:
                yield from make(edition)
    except RecursionError:
        cause = "its elements nest too deep"
        raise InputError(document.path, None, cause, "Look for tags closed too late.") from None
    for edition in file.editions:
        title = header.title_of(edition) or document.name
        triples = edition.writer.close(title, document.path.name, id_of(edition.root))
        yield edition.at(edition.root, triples)


def _follow_includes(document: Document, report: Report) -> None:
    Includer(document, report).expand(parse(document.path, document.limits))


TEI_LOADER = Loader(
    "tei",
    _recognises,
    _read,
    suffixes=(".xml", ".tei"),
    uses=(glyphs.TABLE_LOADER.kind,),
    follow_includes=_follow_includes,
)
LOADERS = (TEI_LOADER, glyphs.TABLE_LOADER, *canons.LOADERS)
