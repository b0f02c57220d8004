"""The elements of a file whose content reached no statement."""

from collections.abc import Iterator

from loaders.tei.edition import TeiFile
from loaders.tei.lists import ENTRIES
from loaders.tei.markup import name_of
from loaders.tei.wording import element_names, has_own_words
from loaders.xml import Element

#: They tell a program how to read the file, and say nothing about a book.
_INSTRUCTIONS = element_names(
    """charDecl listPrefixDef refsDecl tagsDecl styleDefDecl schemaRef schemaSpec appInfo"""
)
#: They say something by their attributes alone.
_EMPTY_STATEMENTS = frozenset(("relation", "event", "catRef"))
_LONGEST_EXCERPT = 40


def report_omissions(file: TeiFile) -> None:
    """Each element is reported whole if nothing in it was stated."""
    # What stands beside a text, as a note or a reading does, is stated whole if it has a node.
    stated = file.stated | {
        each
        for edition in file.editions
        for each in edition.nodes
        if name_of(each) not in ENTRIES and (name_of(each) == "app" or not edition.is_in_text(each))
    }
    # A `choice` beside the text is stated by the option that the text does not have.
    stated |= {
        x for each in stated for x in each.iterancestors("{*}choice") if x is each.getparent()
    }
    transcripts = [edition.transcript for edition in file.editions]
    in_text = {each for one in transcripts for each in one.marks.keys() - one.asides}

    def omitted(element: Element) -> tuple[list[Element], bool]:
        """The outermost omitted elements at or below this, and whether any of it was stated."""
        if element in stated or (name := name_of(element)) in _INSTRUCTIONS:
            return [], True
        has_words = element not in in_text and has_own_words(element)
        is_read = element in in_text or (has_words and file.is_transcribed(element))
        found = [element] if (has_words and not is_read) or name in _EMPTY_STATEMENTS else []
        for each in element.iterchildren("*") if len(element) else ():
            inner, is_inner_read = omitted(each)
            found += inner
            is_read |= is_inner_read
        return ([element] if found and not is_read else found), is_read

    for element in omitted(file.root)[0]:
        parent = element.getparent()
        place = "" if parent is None else f" in <{name_of(parent)}>"
        words = " ".join("".join(_data(element)).split())
        excerpt = f": {words[:_LONGEST_EXCERPT]}" if words else ""
        detail = f"<{name_of(element)}>{place}{excerpt}"
        file.omit(element, "the content of a TEI element is in no statement", detail)


def _data(element: Element) -> Iterator[str]:
    length = 0
    for data in element.itertext():
        yield str(data)
        if (length := length + len(data.strip())) > _LONGEST_EXCERPT:
            return
