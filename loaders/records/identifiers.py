"""Authority ids and web addresses, as records write them."""

import re

from loaders.catalogue.fields import Field, Value

# By MARC organisation code, or by the name of the scheme in MODS and JPCOAR.
_AUTHORITIES = {
    "jtndl": "http://id.ndl.go.jp/auth/ndlna/",
    "ndlna": "http://id.ndl.go.jp/auth/ndlna/",
    "dlc": "http://id.loc.gov/authorities/names/",
    "lccn": "http://id.loc.gov/authorities/names/",
    "viaf": "http://viaf.org/viaf/",
    "isni": "https://isni.org/isni/",
    "orcid": "https://orcid.org/",
    "de-588": "https://d-nb.info/gnd/",
    "gnd": "https://d-nb.info/gnd/",
    "nii": "https://ci.nii.ac.jp/author/",
    "aid": "https://ci.nii.ac.jp/author/",
    "wikidata": "http://www.wikidata.org/entity/",
}
_WITH_SCHEME = re.compile(r"\(([\w-]+)\)\s*(.+)")
_MANIFEST = re.compile(r"(?i)/manifest(?:\.json(?:ld)?)?/?(?:\?\S*)?$|/manifests/[^/\s]+$")
_PREFIXED = re.compile(r"(?i)(?:urn:|info:)?(isbn|issn|doi|ncid|hdl)[:/ ]\s*(.+)")


def is_url(text: str) -> bool:
    return text.startswith(("http://", "https://"))


def authority(text: str, scheme: str = "") -> Value:
    """A URI wherever the scheme is known. `(DLC)n 79021164` names its own."""
    if named := _WITH_SCHEME.fullmatch(text):
        scheme, text = named.groups()
    if not is_url(text):
        # A bare number of an unknown scheme must not pass for one of a known scheme.
        prefix = _AUTHORITIES.get(scheme.lower(), f"{scheme or 'local'}:")
        text = prefix + "".join(text.split())
    return Value(Field.AUTHORITY, text)


def link(url: str, label: str = "") -> Value:
    """A IIIF manifest, a thumbnail or a page, by its address and what the record calls it."""
    label = label.lower()
    if _MANIFEST.search(url) or "manifest" in label or "マニフェスト" in label:
        return Value(Field.MANIFEST, url)
    is_small = "thumbnail" in label or "preview" in label or "サムネイル" in label
    return Value(Field.THUMBNAIL if is_small else Field.LINK, url)


def identifier(text: str, scheme: str = "") -> Value:
    if is_url(text):
        return link(text, scheme)
    if named := _PREFIXED.fullmatch(text):
        scheme, text = named.groups()
    return Value(Field.IDENTIFIER, text, kind=scheme.lower())
