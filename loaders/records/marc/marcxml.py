"""A record in MARCXML, or in MarcXchange, which has the same elements."""

from loaders.catalogue.records import Record
from loaders.contract import Report
from loaders.records.errors import BadRecordError
from loaders.records.marc import bibliographic
from loaders.records.marc.fields import DELIMITER, LEADER, MarcField
from loaders.xml import Element


def record(element: Element, line: int | None, report: Report) -> Record | None:
    fields = []
    for each in element.iterchildren("{*}leader", "{*}controlfield", "{*}datafield"):
        tag = LEADER if each.tag.endswith("leader") else each.get("tag")
        if not tag:
            raise BadRecordError("a field has no tag")
        if each.tag.endswith("datafield"):
            pieces = [f"{DELIMITER}{x.get('code') or ' '}{x.text or ''}" for x in each]
            content = f"{each.get('ind1') or ' '}{each.get('ind2') or ' '}{''.join(pieces)}"
        else:
            content = each.text or ""
        fields.append(MarcField(tag, content))
    return bibliographic.record(fields, line, report)
