"""A small text with its page images, and ways to ask about them."""

import json

from kg.deep_links.queries import Question, find_links
from kg.deep_links.serialisation import link_json

LIBRARY = "https://library.example/iiif/book"
LINES = (
    "如是我聞一時佛住王舍城耆闍崛山中",
    "與大比丘眾萬二千人俱、皆是阿羅漢",
    "諸漏已盡無復煩惱逮得己利盡諸有結",
    "心得自在其名曰阿若憍陳如摩訶迦葉",
)


def line(number):
    return f"T09n0262_p0001c{number:02}"


def tei(lines=LINES, facsimile="", body=None):
    numbered = "".join(f'<lb n="{line(n)}"/>{words}' for n, words in enumerate(lines, 1))
    body = body or f'<milestone unit="juan" n="1"/><pb n="0001c"/><p>{numbered}</p>'
    return (
        '<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt>'
        "<title>妙法蓮華經</title></titleStmt></fileDesc></teiHeader>"
        f"{facsimile}<text><body>{body}</body></text></TEI>"
    )


def canvas(name, size=(4000, 6000), pixels=(1000, 1500), label=None, image=None):
    service = {
        "id": f"{LIBRARY}/images/{image or name}",
        "type": "ImageService3",
        "profile": "level2",
    }
    body = {"id": f"{service['id']}/full/max/0/default.jpg", "type": "Image", "service": [service]}
    painting = {
        "body": {**body, "width": pixels[0], "height": pixels[1]},
        "target": f"{LIBRARY}/{name}",
    }
    return {
        "id": f"{LIBRARY}/{name}",
        "type": "Canvas",
        "label": {"none": [label or ""]},
        "width": size[0],
        "height": size[1],
        "items": [{"type": "AnnotationPage", "items": [painting]}],
    }


def manifest(*canvases, **more):
    return json.dumps(
        {
            "@context": "http://iiif.io/api/presentation/3/context.json",
            "id": f"{LIBRARY}/manifest",
            "type": "Manifest",
            "label": {"ja": ["法華経"]},
            "items": canvases or [canvas("p1"), canvas("p2")],
            **more,
        },
        ensure_ascii=False,
    )


def table(*rows, headers="text,canvas,region,kind,transcription,siglum,quote"):
    width = headers.count(",") + 1
    cells = [
        (text, f"{LIBRARY}/{page}", *rest, *[""] * width)[:width] for text, page, *rest in rows
    ]
    return "\n".join([headers, *(",".join(f'"{cell}"' for cell in row) for row in cells)]) + "\n"


def links(site, **question):
    revision = site.revision()
    return [link_json(revision, hit) for hit in find_links(revision, Question(**question))]


def words(site, **question):
    return [each["range"] and each["range"]["words"] for each in links(site, **question)]


def places(site, **question):
    """The canvas's name and the box of each region."""
    return [
        (region["canvas"].rpartition("/")[2], region["xywh"])
        for each in links(site, **question)
        for region in each["regions"]
    ]
