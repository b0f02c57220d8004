"""Which of the words that a scribe or an editor weighed are the text."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from loaders.tei.markup import BLOCKS, children, enclosing, name_of, tokens
from loaders.xml import Element

Finder = Callable[[str], Element | None]

#: In a `choice`, these give the text.
_EDITED = ("corr", "reg", "expan", "ex", "supplied")
_CERTAINTIES = {"high": 0.9, "medium": 0.5, "low": 0.1}


def options_of(choice: Element) -> list[Element]:
    """Those of the choices within it too."""
    options = []
    for each in choice.iterchildren("*"):
        if name_of(each) == "choice":
            options += options_of(each)
        elif name_of(each) not in ("note", "certainty", "precision", "respons"):
            options.append(each)
    return options


def chosen_in(choice: Element) -> Element | None:
    """The editor's form before the source's, and of several the surest, or else the first."""
    options = options_of(choice)
    edited = [each for each in options if name_of(each) in _EDITED]
    return max(edited or options, key=lambda each: _certainty(each.get("cert", "")), default=None)


def _certainty(written: str) -> float:
    with suppress(ValueError):
        return _CERTAINTIES.get(written) or float(written or "0.5")
    return 0.5


def cancelled(root: Element, find: Finder) -> set[Element]:
    """The deletions and additions that `restore` or `undo` takes back."""
    marked = [each for restore in root.iter("{*}restore") for each in _restored(restore)]
    for undo in root.iter("{*}undo"):
        for target in _targets(undo, "target", find):
            marked += children(target, "del", "add") if name_of(target) == "subst" else [target]
    return {each for each in marked if name_of(each) in ("del", "add")}


def _restored(restore: Element) -> Iterator[Element]:
    for deletion in restore.iter("{*}del"):
        if enclosing(deletion, ("restore", "del")) is restore:
            yield deletion
            parent = deletion.getparent()
            if parent is not None and name_of(parent) == "subst":
                yield from children(parent, "add")


def excluded(root: Element, find: Finder) -> set[Element]:
    """Of words that exclude one another, all but the likeliest, or else the first."""
    unchosen: set[Element] = set()
    for alt in root.iter("{*}alt"):
        group = alt.getparent()
        assert group is not None
        if (alt.get("mode") or group.get("mode", "excl")) == "excl":
            options = _targets(alt, "target", find) or _targets(alt, "targets", find)
            weights = dict(
                zip(options, map(_certainty, alt.get("weights", "").split()), strict=False)
            )
            unchosen.update(sorted(options, key=lambda each: -weights.get(each, 0))[1:])
    for element in root.iterfind(".//*[@exclude]"):
        if element not in unchosen:
            unchosen.update(x for x in _targets(element, "exclude", find) if x is not element)
    # Whole passages stay, to be read and cited, and an entry settles its own readings.
    return {each for each in unchosen if name_of(each) not in BLOCKS | {"lem", "rdg", "app"}}


def _targets(element: Element, attribute: str, find: Finder) -> list[Element]:
    return [each for each in map(find, tokens(element.get(attribute))) if each is not None]
