"""One page in each format. A line is its words and its box, as `(text, x, y, w, h)`."""

import json

LINES = [
    ("春の夜の", 300, 20, 40, 160),
    ("夢の浮橋", 200, 20, 40, 160),
    ("とだえして", 100, 20, 40, 200),
]


def page_line(text, x, y, w, h, more=""):
    points = f"{x},{y} {x + w},{y} {x + w},{y + h} {x},{y + h}"
    return (
        f'<TextLine {more}><Coords points="{points}"/>'
        f"<TextEquiv><Unicode>{text}</Unicode></TextEquiv></TextLine>"
    )


def page_of(content, image="0007.jpg"):
    return (
        '<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">'
        "<Metadata><Creator>eScriptorium</Creator></Metadata>"
        f'<Page imageFilename="{image}" imageWidth="400" imageHeight="300">{content}</Page></PcGts>'
    )


def page(lines=LINES, image="0007.jpg"):
    return page_of(f"<TextRegion>{''.join(page_line(*x) for x in lines)}</TextRegion>", image)


def alto_line(text, x, y, w, h):
    box = f'HPOS="{x}" VPOS="{y}" WIDTH="{w}" HEIGHT="{h}"'
    return f'<TextLine {box}><String CONTENT="{text}" {box} WC="0.9"/></TextLine>'


def alto_of(content, image="0007.jpg", before=""):
    return (
        '<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Description><sourceImageInformation>'
        f"<fileName>{image}</fileName></sourceImageInformation></Description>{before}"
        f'<Layout><Page WIDTH="400" HEIGHT="300">{content}</Page></Layout></alto>'
    )


def alto(lines=LINES, image="0007.jpg"):
    return alto_of(f"<TextBlock>{''.join(alto_line(*x) for x in lines)}</TextBlock>", image)


def hocr_page(lines=LINES, image="0007.jpg"):
    spans = ""
    for text, x, y, w, h in lines:
        step = h // len(text)
        words = (
            f"<span class='ocrx_word' title='bbox {x} {y + n * step} {x + w} {y + n * step + step};"
            f" x_wconf 80'>{each}</span>\n"
            for n, each in enumerate(text)
        )
        spans += (
            f"<span class=ocr_line title='bbox {x} {y} {x + w} {y + h}'>{''.join(words)}</span>"
        )
    return (
        f"<div class='ocr_page' title='image \"C:\\a;b\\{image}\"; bbox 0 0 400 300'>{spans}</div>"
    )


def html(*pages):
    head = "<head><title/><meta name=a></head>"
    return f"<!DOCTYPE html><html>{head}<body>{''.join(pages)}</body></html>"


def hocr(lines=LINES, image="0007.jpg"):
    return html(hocr_page(lines, image))


def ndl_xml(lines=LINES, image="0007.jpg"):
    listed = (
        f'<LINE X="{x}" Y="{y}" WIDTH="{w}" HEIGHT="{h}" ORDER="{n + 9}" STRING="{text}"/>'
        for n, (text, x, y, w, h) in reversed(list(enumerate(lines)))
    )
    opening = f'<PAGE IMAGENAME="{image}" WIDTH="400" HEIGHT="300">'
    return f"<OCRDATASET>{opening}{''.join(listed)}</PAGE></OCRDATASET>"


def lite_json(lines=LINES, image="0007.jpg"):
    contents = [
        {"boundingBox": [[x, y], [x, y + h], [x + w, y], [x + w, y + h]], "text": text}
        for text, x, y, w, h in lines
    ]
    about = {"img_width": 400, "img_height": 300, "img_name": image}
    return json.dumps({"contents": [contents], "imginfo": about})


def bare_json(lines=LINES):
    return json.dumps([[[x, y, x + w, y + h, text] for text, x, y, w, h in lines]], indent=2)


def library_json(lines=LINES):
    rows = [
        {"contenttext": text, "xmin": x, "ymin": y, "xmax": x + w, "ymax": y + h}
        for text, x, y, w, h in lines
    ]
    listed = {"book": "1234567", "page": 7, "contents": "", "coordjson": json.dumps(rows)}
    return json.dumps({"list": [listed]})


WITH_BOXES = {
    "PAGE": ("0007.xml", page),
    "ALTO": ("0007.xml", alto),
    "hOCR": ("0007.html", hocr),
    "NDL XML": ("0007.xml", ndl_xml),
    "Lite JSON": ("0007.json", lite_json),
    "bare JSON": ("0007.json", bare_json),
    "library JSON": ("0007.json", library_json),
}
