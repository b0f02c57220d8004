"""A manifest's metadata as a catalogue record, so that its images belong to a copy of a work."""

import re
from collections.abc import Iterable, Iterator, Sequence

from loaders.catalogue.columns import Column, Columns
from loaders.catalogue.fields import Field, Value
from loaders.catalogue.mapping import COMMON, profile
from loaders.catalogue.records import Record, RecordReader
from loaders.contract import Document, Report
from ontology.minting import digest
from ontology.namespaces import tk
from ontology.nodes import Node, Triple

#: A label, and its values.
Entry = tuple[str, Sequence[str]]

# The manifest itself keeps every entry, and its own description, rights and links.
_READ = frozenset(
    (
        *(Field.TITLE, Field.UNIFORM_TITLE, Field.OTHER_TITLE, Field.VOLUME, Field.CANON_NUMBER),
        *(Field.CREATOR, Field.IMPRINT, Field.PLACE, Field.DATE, Field.WORK_DATE),
        *(Field.GENRE, Field.LANGUAGE, Field.HOLDER, Field.SHELFMARK, Field.LINK, Field.IDENTIFIER),
    )
)
_TITLE_AND_AUTHOR = re.compile(r"(タイトル|書名|title) ?/ ?(?:著者|author)", re.IGNORECASE)
# Such as 桐壺. In alphabets, a label that is not the title is more often a shelfmark.
_CHAPTER = re.compile("[ぁ-鿿0-9 ]{1,8}")
_MOST_ENTRIES = 200


def book_triples(
    document: Document, manifest: Node, label: str, entries: Iterable[Entry], address: str = ""
) -> list[Triple]:
    """Nothing if neither the entries nor the label give a title."""
    values = list(_values([each for each in entries if each[1]][:_MOST_ENTRIES]))
    titles = [each for each in values if each.field is Field.TITLE]
    if wholes := [each for each in titles if each.text != label]:
        # The label, which may be repeated as a title, can be that of one volume.
        whole = wholes[0].text
        if _CHAPTER.fullmatch(label) and label not in whole and whole not in label:
            values = [each for each in values if each not in titles or each in wholes]
            values.append(Value(Field.VOLUME, label))
    elif not titles:
        if not label:
            return []
        values.append(Value(Field.TITLE, label))
    values.append(Value(Field.MANIFEST, address))
    is_whole_file = manifest == document.minter.local("manifest", document.name)
    key = "manifest" if is_whole_file else digest(manifest.replace(document.minter.base, ""))
    # Libraries put anything under any label, and nothing is lost, so a doubt is worth no warning.
    chain, triples = RecordReader(document).read(Record(key, None, values), Report(document.path))
    return [*triples, (manifest, tk.reproduces, chain.item or chain.work)]


def _values(entries: Sequence[Entry]) -> Iterator[Value]:
    headers = [_TITLE_AND_AUTHOR.sub(r"\1", label) for label, _ in entries]

    def read(column: Column, field: Field) -> Iterator[Value]:
        use, texts = column.use, entries[column.index][1]
        # With several values, it is not known which of them a reading belongs to.
        said = [x for each in column.qualifiers for x in read(each, each.use.field)]
        qualifiers = tuple(said) if len(texts) == 1 else ()
        for text in texts:
            yield Value(field, text, "", use.role or "", use.kind or "", qualifiers, use.split)

    for column in Columns(headers, profile(COMMON)).all:
        field = Field.IDENTIFIER if column.use.field is Field.ID else column.use.field
        if field in _READ:
            yield from read(column, field)
