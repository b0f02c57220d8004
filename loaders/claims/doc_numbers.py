"""The cross-references in the headings of the Taishō canon: `No. 1713 [cf. Nos. 251, 1712]`."""

import re
import unicodedata

_BRACKETS = re.compile(r"\[([^\[\]]*)\]")
# Which part of the other text is meant, as in No. 99(1136).
_PART = re.compile(r"\([^()]*\)")
_LEAD = re.compile(r"(?i)\b(?:cf|nos?)\b\.?")
_ITEM = re.compile(r"([0-9]{1,4})([A-Za-z]?)(?: ?[-–] ?([0-9]{1,4}))?")
_LONGEST_RUN = 100


def cross_references(heading: str) -> tuple[list[str], list[str]]:
    """The numbers in its brackets, in four digits each, and whatever else stands there."""
    numbers: list[str] = []
    unread: list[str] = []
    for inside in _BRACKETS.findall(unicodedata.normalize("NFKC", heading)):
        # After a word such as `Fasc.`, numbers are no texts' until `No.` comes again.
        counting = False
        for part in re.split("[,;&=]", _PART.sub("", inside)):
            item = _LEAD.sub("", part).strip(" .")
            counting = counting or bool(_LEAD.search(part))
            if counting and (found := _numbers(item)):
                numbers += found
            elif item:
                unread.append(item)
                counting = False
    return list(dict.fromkeys(numbers)), unread


def _numbers(item: str) -> list[str]:
    if not (match := _ITEM.fullmatch(item)):
        return []
    first, letter, last = match.groups()
    if not last:
        return [f"{first:0>4}{letter}"]
    # The end of a run may leave out the digits that it shares with the start: 1060-64.
    run = range(int(first), int(first[: -len(last)] + last) + 1)
    return [f"{each:04}" for each in run] if len(run) <= _LONGEST_RUN and not letter else []
