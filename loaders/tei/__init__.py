"""TEI files, as their editors have them."""

from collections.abc import Callable, Iterator
from pathlib import Path

from loaders.contract import Document, Loader, Report, Statements
from loaders.errors import InputError
from loaders.tei import (
    canons,
    claims,
    facsimiles,
    glyphs,
    lists,
    mentions,
    notes,
    parallels,
    structure,
    targets,
    variants,
)
from loaders.tei.edition import NAMESPACE, Edition, TeiFile, is_tei
from loaders.tei.file_description import is_description, state_description, state_header
from loaders.tei.markup import id_of
from loaders.tei.omissions import report_omissions
from loaders.tei.witnesses import Witnesses
from loaders.tei.works import TextIdentity
from loaders.text_files import peek
from loaders.xinclude import Includer
from loaders.xml import parse, root_name

#: Each is run on every text of a file before the next is, so it finds in `Edition.nodes` what
#: those before it have stated. The header comes after them all.
STATEMENT_MAKERS: tuple[Callable[[Edition], Iterator[Statements]], ...] = (
    structure.state_lines,
    structure.state_pages,
    structure.state_passages,
    variants.state_apparatus,
    notes.state_notes,
    notes.state_interventions,
    notes.state_gaiji,
    lists.state_entries,
    lists.state_relationships,
    mentions.state_mentions,
    mentions.state_associations,
    mentions.state_measures,
    parallels.state_parallels,
    parallels.state_links,
    claims.state_claims,
    facsimiles.state_facsimiles,
    targets.state_targets,
    targets.state_dangling,
)
#: Those that are run where there is no text.
_LIST_MAKERS = (lists.state_entries, lists.state_relationships)
_DESCRIPTIONS = ("msDesc", "listPerson", "listPlace", "listOrg")


def read_tree(file: TeiFile, report: Report) -> Iterator[Statements]:
    """All the statements of a parsed file."""
    texts = [each for each in file.editions if not is_description(each)]
    for step, make in enumerate(STATEMENT_MAKERS):
        report.progress(step / len(STATEMENT_MAKERS))
        for edition in file.editions if make in _LIST_MAKERS else texts:
            yield from make(edition)
    for edition in file.editions:
        identity = TextIdentity(edition)
        if edition in texts:
            yield from state_header(identity)
            triples = edition.writer.close(identity.label, file.name, id_of(edition.root))
            yield edition.at(edition.root, triples)
        else:
            yield from Witnesses(edition).statements(has_text=False)
            yield from state_description(identity)
    report_omissions(file)


def _recognises(path: Path, head: bytes) -> bool:
    # Any other fragment is left to the file that includes it, and is read alone only when named.
    return is_tei(head) or (root_name(head) in _DESCRIPTIONS and NAMESPACE in peek(head))


def _read(document: Document, report: Report) -> Iterator[Statements]:
    try:
        yield from read_tree(TeiFile(document, report), report)
    except RecursionError:
        cause = "its elements nest too deep"
        raise InputError(document.path, None, cause, "Look for tags closed too late.") from None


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
