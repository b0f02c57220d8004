"""Files in which every label, note, name and address tries to be more than text."""

import csv
import json
from xml.sax.saxutils import escape

import tomli_w
from PIL import Image

from ontology.namespaces import PREFIXES
from ontology.nodes import literal
from tests.support import BASE

#: What shows wherever the text has broken out: as an element, an attribute or a header.
MARK = "x-taken"
# Its first words do the most, as pages cut long names short.
TEXT = (
    f"""="' {MARK}=1 ><{MARK}></title></textarea></script><{MARK}>{{{{7*7}}}}{{0}}%s\\"}} """
    f"DROP ALL #\r\n{MARK}: 1"
)
NAME = f"""="' {MARK}=1 ><{MARK}>{{0}}%0A#?&;,"""
ODD_KEY = f"odd/'a;b,%0D%0A{MARK}:1"
SCRIPT = "javascript:alert(1)"
URL = f"https://example.net/'{MARK}='1;,"

_XML = escape(TEXT, {'"': "&quot;"})
_TEI = f"""<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc>
<titleStmt><title>{_XML}</title><author ref="{SCRIPT}">{_XML}</author></titleStmt>
<publicationStmt><publisher>{_XML}</publisher><idno type="Taisho">T08n0251</idno>
<availability><licence target="{SCRIPT}">{_XML}</licence></availability></publicationStmt>
<notesStmt><note>{_XML}</note></notesStmt>
<sourceDesc><listWit><witness xml:id="a"><abbr type="siglum">{_XML}</abbr>{_XML}</witness>
<witness xml:id="b" n="{_XML}"/></listWit></sourceDesc></fileDesc></teiHeader>
<facsimile><surface xml:id="s"><graphic url="{SCRIPT}"/></surface></facsimile>
<text xml:lang="{_XML}"><body><div n="{_XML}" type="{_XML}"><pb n="{_XML}" facs="#s"/>
<head rend="{_XML}" style="{_XML}">{_XML}</head>
<p xml:id="p"><lb n="0848c04"/>{_XML}色即是空{_XML}<lb n="{_XML}"/>
<app><lem wit="#a">{_XML}</lem><rdg wit="#b" resp="{_XML}">空{_XML}</rdg></app>
<ruby><rb>空</rb><rt>{_XML}</rt></ruby><note place="{_XML}" type="{_XML}">{_XML}</note>
<persName ref="{SCRIPT}">{_XML}</persName><placeName ref="{URL}">{_XML}</placeName>
<date when="{_XML}">{_XML}</date><ref target="{SCRIPT}">{_XML}</ref><g ref="{SCRIPT}">{_XML}</g>
</p></div></body></text></TEI>"""
_FIELDS = (
    *(
        "id",
        "date",
        "title",
        "uniform-title",
        "other-title",
        "volume",
        "creator",
        "imprint",
        "place",
    ),
    *("term", "genre", "subject", "language", "extent", "note", "abstract", "holder"),
    *("collection", "shelfmark", "link", "thumbnail", "rights"),
)
_ADDRESSES = (
    *("foaf:page", "foaf:thumbnail", "dcterms:license", "rdfs:seeAlso", "skos:exactMatch"),
    *("tk:publishedAt", "tk:imageService", "tk:holder", "dcterms:isPartOf"),
)


def load_hostile_files(site, folder):
    def table(name, *rows):
        with (folder / name).open("w", newline="") as file:
            csv.writer(file).writerows([rows[0].keys(), *(each.values() for each in rows)])

    record = dict.fromkeys(_FIELDS, TEXT) | {"note": f"安政四年{TEXT}序。"}
    dated = {"id": "2", "date": "安政四年", "link": SCRIPT, "thumbnail": SCRIPT, "rights": SCRIPT}
    table(f"{NAME}.csv", record | {TEXT: TEXT}, record | dated | {TEXT: URL})
    mapping = folder.with_suffix(".toml")
    mapping.write_text(tomli_w.dumps({"columns": {each: each for each in _FIELDS}}))
    site.load(folder / f"{NAME}.csv", mapping=mapping)
    (folder / f"{NAME}.csv").unlink()
    (folder / "text.xml").write_text(_TEI)
    (folder / "manifest.json").write_text(json.dumps(_manifest()))
    (folder / "scans").mkdir()
    Image.new("L", (40, 60)).save(folder / "scans" / f"{NAME}.png")
    words = dict.fromkeys(("label", "summary", "attribution"), TEXT)
    (folder / "scans" / "scans.toml").write_text(tomli_w.dumps(words))
    said = {"holder": TEXT, "evidence": TEXT, "status": "proposed"}
    table(
        "claims.csv",
        {"id": TEXT, "subject": "text#p", "relation": "quotes", "object": "T0251", **said},
        {"id": "2", "subject": "T0251", "relation": "refers to", "object": TEXT, **said},
    )
    link = {"region": "1,2,30,40", "text": "T08n0251_p0848c04", "kind": "variant"}
    link |= dict.fromkeys(("transcription", "creator", "siglum", "note"), TEXT)
    table("links.csv", *({"canvas": x, **link, "status": "proposed"} for x in (SCRIPT, URL)))
    table(
        "images.csv",
        *({"manifest": x, "work": "T0251", "siglum": TEXT} for x in ("manifest", "scans")),
    )
    candidate = {"decision": ""} | dict.fromkeys(("name", "heading", "life", "authority"), TEXT)
    candidate |= {"score": 1, "reasons": TEXT, "candidate": SCRIPT, "thing": f"{BASE}id/work/T0251"}
    table("candidates.csv", candidate)
    (folder / "graph.ttl").write_text(_turtle())
    site.load(folder)


def _manifest():
    label = {TEXT: [TEXT], "en": [TEXT, escape(TEXT)]}
    said = {"label": label, "summary": label, "metadata": [{"label": label, "value": label}]}

    def canvas(address):
        image = {
            "id": address,
            "type": "Image",
            "service": [{"id": address, "type": "ImageService3"}],
        }
        painting = {
            "type": "Annotation",
            "motivation": "painting",
            "body": image,
            "target": address,
        }
        pages = [{"type": "AnnotationPage", "items": [painting]}]
        return {"id": address, "type": "Canvas", "width": 99, "height": 99, "items": pages, **said}

    return {
        "@context": "http://iiif.io/api/presentation/3/context.json",
        "id": SCRIPT,
        "type": "Manifest",
        "rights": SCRIPT,
        "viewingDirection": TEXT,
        **said,
        **{key: [{"id": SCRIPT}] for key in ("homepage", "thumbnail", "seeAlso")},
        "requiredStatement": {"label": label, "value": label},
        "items": [canvas(SCRIPT), canvas(URL)],
        "structures": [{"id": SCRIPT, "type": "Range", "items": [canvas(URL)], **said}],
    }


def _turtle():
    prefixes = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in PREFIXES.items())
    leads = "; ".join(f"{each} <{SCRIPT}>, <{URL}>" for each in _ADDRESSES)
    words = f"rdfs:label {literal(TEXT)}; rdfs:comment {literal(TEXT)}^^rdf:HTML"
    things = (f"{BASE}id/work/T0251", f"{BASE}id/manifest/scans", f"{BASE}id/{ODD_KEY}")
    described = "".join(f"<{each}> {words}; {leads} .\n" for each in things)
    return f"{prefixes}{described}<{things[2]}> a <{SCRIPT}>; <{SCRIPT}> [ {words} ] ."
