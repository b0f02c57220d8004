"""From a title, volume, page and line to the characters that stand there."""

import re
import unicodedata
from typing import NamedTuple

from kg.cache.memory import lagging
from kg.deep_links.attachments import fascicles_at, narrower_things
from kg.deep_links.targets import locate
from kg.errors import NotFoundError
from kg.storage.revision import Snapshot
from kg.texts import Outline, Part, outline_of
from loaders.iiif.links import Characters
from loaders.iiif.tables import fascicle_key
from loaders.names import name_key
from loaders.references import canon_key, parse_taisho
from ontology.minting import TextRange, canon_number, segment
from ontology.namespaces import dcterms, rdf, rdfs, tk
from ontology.nodes import Node, literal, value_of

# Between a book's title and that of its chapter: 校異源氏物語・うつせみ, 延喜式 巻第三十九.
_SUBTITLE = re.compile(
    r"\s*[・:：(（/]|\s+(?=[^\x00-\u2fff])|(?<=.)[巻卷]第?[\d一二三四五六七八九十]"
)


class Citation(NamedTuple):
    title: str
    volume: str | None = None
    page: str | None = None
    line: str | None = None


def find_cited(snapshot: Snapshot, citation: Citation) -> list[TextRange]:
    """The place in each text that has it. Raises `NotFoundError`, naming the part that failed."""
    title, volume, page, line = citation
    texts = (locate(snapshot, Characters(each)) for each in _texts_titled(snapshot, title))
    found = [each for each in texts if isinstance(each, TextRange)]
    if not found:
        raise NotFoundError(
            "The site holds no text called {title}. Try its source's name.", title=title
        )
    if volume and not (found := _in_volume(snapshot, found, volume)):
        raise NotFoundError(
            "The site holds no volume {volume} of {title}.", volume=volume, title=title
        )
    if page and not (found := [x for at in found for x in _on_page(snapshot, at, page, volume)]):
        book = f"{title} {volume}" if volume else title
        raise NotFoundError("There is no page {page} in {title}.", page=page, title=book)
    if line and not (found := [x for at in found for x in _on_line(snapshot, at, line)]):
        raise NotFoundError(
            "There is no line {line} there. Leave it out to see the page.", line=line
        )
    return found


def with_neighbours(outline: Outline, at: TextRange, count: int) -> TextRange:
    """Widened to whole lines, and by as many more on each side."""
    lines = lines_around(outline, at, count)
    return (
        at._replace(start=min(lines[0].start, at.start), end=max(lines[-1].end, at.end))
        if lines
        else at
    )


def lines_around(outline: Outline, at: TextRange, count: int) -> list[Part]:
    lines = outline.lines(at.start, at.end)
    for _ in range(count if lines else 0):
        # A line may end short of the line break that parts two paragraphs.
        before = outline.lines(max(0, lines[0].start - 2), lines[0].start)
        after = outline.lines(lines[-1].end, lines[-1].end + 2)
        lines = (
            [x for x in before[-1:] if x not in lines]
            + lines
            + [x for x in after[:1] if x not in lines]
        )
    return lines


def _texts_titled(snapshot: Snapshot, title: str) -> list[Node]:
    graph = snapshot.stated
    if number := canon_number(title):
        return graph.subjects(tk.textKey, literal(canon_key(number)))
    titles = text_titles(snapshot, None)
    if found := titles.get(segment(title)) or titles.get(name_key(title)):
        return sorted(found)
    works = graph.subjects(rdfs.label, literal(title))
    return sorted(
        {x for work in works for x in narrower_things(snapshot, work) if graph.has(x, tk.version)}
    )


@lagging(1)
def text_titles(snapshot: Snapshot, _: None) -> dict[str, set[Node]]:
    """Each text under its title, its book's title, its source and its source's folders."""
    graph, titles = snapshot.asserted, dict[str, set[Node]]()
    for text in graph.subjects(rdf.type, tk.Text):
        labels = list(map(value_of, graph.objects(text, rdfs.label)))
        names = {name_key(x) for label in labels for x in (label, _SUBTITLE.split(label)[0]) if x}
        names.update(name_key(value_of(x)) for x in graph.objects(text, tk.citedTitle))
        path = _source_path(text)
        names.update(path, ("~2F".join(path[: n + 1]) for n in range(len(path))))
        for name in names:
            titles.setdefault(name, set()).add(text)
    return titles


def _source_path(text: Node) -> list[str]:
    return value_of(text).partition("/id/text/")[2].partition("/")[0].split(":")


def _plain(number: str | None) -> str:
    """`848c7` for `0848c07`, and `11` for `０１１`."""
    return (
        re.sub(r"(?<!\d)0+(?=\d)", "", unicodedata.normalize("NFKC", number or ""))
        .strip()
        .casefold()
    )


def _in_volume(snapshot: Snapshot, texts: list[TextRange], volume: str) -> list[TextRange]:
    """As its publisher cites it, or a marked fascicle; else what `_volume_names` gives."""
    key = fascicle_key(volume)
    if cited := [at for at in texts if _is_cited_as(snapshot, at.text, volume)]:
        return cited
    if marked := [x for at in texts if (x := fascicles_at(snapshot, at).get(key))]:
        return marked
    return [at for at in texts if key in _volume_names(snapshot, at)]


def _is_cited_as(snapshot: Snapshot, text: Node, volume: str | None) -> bool:
    given = snapshot.asserted.objects(text, tk.citedVolume)
    return any(_plain(value_of(each)) == _plain(volume) for each in given)


def _volume_names(snapshot: Snapshot, at: TextRange) -> set[str]:
    """A Taishō volume; else a file's number, and a chapter's title."""
    outline = outline_of(snapshot, at.text)
    span = outline and next((parse_taisho(x.number or "") for x in outline.lines(0, 100)), None)
    if span:
        return {str(span.first.volume)}
    numbers = re.findall(r"\d{1,6}", re.sub("~[0-9A-F]{2}", " ", _source_path(at.text)[-1]))
    labels = map(value_of, snapshot.asserted.objects(at.text, rdfs.label))
    chapters = (part.strip(" )）") for label in labels for part in _SUBTITLE.split(label)[1:])
    return {*map(fascicle_key, numbers[:1]), *chapters}


def _on_page(snapshot: Snapshot, at: TextRange, page: str, volume: str | None) -> list[TextRange]:
    outline, wanted = outline_of(snapshot, at.text), _plain(page)
    if not outline:
        return []
    pages, graph = outline.pages(at.start, at.end), snapshot.asserted
    parts = [x for x in pages if _plain(x.number) == wanted]
    # A publisher's own address counts the pages through, whatever their leaves are called.
    if not parts or _is_cited_as(snapshot, at.text, volume):
        serials = ((x, graph.value(x.node, dcterms.identifier)) for x in pages)
        parts = [x for x, n in serials if n and _plain(value_of(n)) == wanted] or parts
    # A Taishō page is three columns, which a file may give as pages or only in its lines.
    parts = parts or [
        each
        for each in outline.lines(at.start, at.end)
        if (span := parse_taisho(each.number or ""))
        and wanted in (_plain(span.first.line[:n]) for n in (4, 5))
    ]
    return [at._replace(start=parts[0].start, end=parts[-1].end)] if parts else []


def _on_line(snapshot: Snapshot, at: TextRange, line: str) -> list[TextRange]:
    """By its number, or where the lines there have none like it, by counting."""
    outline, wanted = outline_of(snapshot, at.text), _plain(line)
    lines = [x for x in outline.lines(at.start, at.end) if x.start >= at.start] if outline else []
    names = [_line_names(each) for each in lines]
    found = [each for each, known in zip(lines, names, strict=True) if wanted in known]
    is_counted = not any(name.isdecimal() for known in names for name in known)
    if not found and is_counted and wanted.isdecimal() and 0 < len(wanted) < 9 and int(wanted):
        found = lines[int(wanted) - 1 : int(wanted)]
    return [at._replace(start=each.start, end=each.end) for each in found]


def _line_names(line: Part) -> set[str]:
    if span := parse_taisho(line.number or ""):
        return {_plain(span.first.line[n:]) for n in (0, 4, 5)}
    return {_plain(line.number), re.split("[.-]", _plain(line.number))[-1]}
