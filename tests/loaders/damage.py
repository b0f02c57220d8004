"""Sound files with much in them, seeded ways to damage them, and what must hold of the result."""

import json
from copy import deepcopy

import pyoxigraph as ox
from lxml import etree

from kg import InputError
from loaders.contract import Document, InputLimits, Report
from ontology.minting import Minter
from ontology.namespaces import tk
from ontology.nodes import value_of
from tests.support import BASE
from tests.support.books import LIBRARY, canvas, line, manifest
from tests.support.tei import tei

EDITION = tei(
    """<div type="edition" n="1"><head>序</head><pb n="0001a" facs="#z"/>
    <milestone unit="juan" n="1"/>
    <p xml:id="p" corresp="#q other.xml#p"><lb n="0001a01"/>如<anchor xml:id="a"/>是<g ref="#g"/>
    <anchor xml:id="b"/><app><lem wit="#A">我</lem><rdgGrp type="x"><rdg wit="#B" varSeq="2"
    facs="#z">吾<lacunaStart/></rdg></rdgGrp><witDetail wit="#B" type="lac"/><note>注</note></app>
    <lb n="0001a02"/><note place="inline">割</note>
    <note target="#a" targetEnd="#b" resp="#e">注</note>
    <ruby><rb>聞</rb><rt>もん</rt></ruby><choice><sic>二</sic><corr>一</corr></choice><del>時</del>
    <persName ref="#e" key="A000294">佛</persName><date when="1212-03-30">建暦二年</date>
    <measure quantity="3" unit="石">三石</measure><gap quantity="2"/><w join="right">a</w></p>
    <sp who="#e"><l xml:id="q" n="2"><cit><quote source="T08n0251_p0848c09" cert="0.5">色</quote>
    <bibl><ref target="#p">書</ref></bibl></cit></l></sp><docNumber>No. 1 [No. 2]</docNumber></div>
    <div type="translation"><p><anchor corresp="#p"/>Thus</p></div>""",
    root='xml:id="T01n0001"',
    source="""<listWit xml:id="all"><witness xml:id="A">【大】</witness><witness xml:id="B"><msDesc>
    <msIdentifier><repository>文庫</repository><idno>1</idno></msIdentifier><history><origin>
    <origDate notBefore="1200">鎌倉</origDate></origin></history></msDesc></witness></listWit>""",
    header="""<charDecl><char xml:id="g"><mapping type="unicode">U+20B9F</mapping></char></charDecl>
    <listPerson><person xml:id="e"><persName>編者</persName></person></listPerson>""",
    before=f"""<facsimile><surface lrx="100" lry="200" sameAs="{LIBRARY}/p1"><graphic width="10px"
    height="20px" url="{LIBRARY}/images/p1/full/full/0/default.jpg"/><zone xml:id="z" start="#q"
    points="1,1 9,1 5,9"/></surface></facsimile>""",
    back="""<app from="#a" to="#b"><lem>是</lem><rdg wit="#all">此</rdg></app>
    <app loc="0001a02"><lem>割</lem><rdg wit="B"/></app><linkGrp type="translation">
    <link target="#p other.xml#q"/></linkGrp><relation name="quotes" active="#p" passive="#q"/>""",
)

SVG = """<svg><g transform="rotate(9)"><path d="M1 1C2 9 9 9 9 1A3 3 0 0 1 1 1z"/>
<circle r="4"/></g></svg>"""
_SELECTORS = [{"type": "SvgSelector", "value": SVG}, {"type": "PointSelector", "x": 1, "y": 2}]
_ANNOTATIONS = [
    {
        "id": f"{LIBRARY}/a1",
        "motivation": "supplementing",
        "created": "2020-01-02",
        "creator": {"name": "見本"},
        "body": [
            {"value": line(1)},
            {"value": "<p>如</p>", "format": "text/html", "language": "ja"},
        ],
        "target": {"source": {"id": f"{LIBRARY}/p1", "type": "Canvas"}, "selector": _SELECTORS},
    },
    {
        "body": {
            "source": f"{BASE}id/text/lotus",
            "selector": [{"type": "TextPositionSelector", "start": 1, "end": 2}],
        },
        "on": f"{LIBRARY}/p1#xywh=percent:1,2,3,4",
    },
    {"bodyValue": "注", "target": {"source": "https://example.com/", "selector": {"exact": "a"}}},
]
MANIFEST = json.loads(
    manifest(
        {**canvas("p1"), "annotations": [{"items": _ANNOTATIONS}]},
        metadata=[
            {"label": {"en": ["Rights"]}, "value": [{"@value": "<a href='http://x/'>y</a>"}]}
        ],
        structures=[{"id": f"{LIBRARY}/r", "type": "Range", "items": [{"id": f"{LIBRARY}/p1"}]}],
        viewingDirection="right-to-left",
    )
)

ODD = (
    *("", " ", "#", "##", "0", "-1", "1e999", "nan", "²", "٣", "9" * 5000, "%", "%ff", "%00", "."),
    *("http://", "http://[", "https://a b/c#d#e", "a:b", "../..", "\u3000", "a\nb", '"\\', "<p>"),
    *("U+D800", "U+110000", "0000-00-00", "99999-12-31", "1,1", "1,1 1,1", "en_US!", "𠮷", "…"),
)


def damaged_xml(xml, dice):
    root = etree.fromstring(xml, etree.XMLParser(collect_ids=False))
    elements = list(root.iter("*"))
    attributes = [pair for each in elements for pair in each.items()]
    for _ in range(dice.randint(1, 8)):
        one, other, way = dice.choice(elements), dice.choice(elements), dice.randrange(8)
        if way == 0 and one.getparent() is not None:
            one.getparent().remove(one)
        elif way == 1:
            other.insert(dice.randint(0, len(other)), deepcopy(one))
        elif way == 2 and one is not other and one not in other.iterancestors():
            other.append(one)
        elif way == 3:
            one.tag = other.tag
        elif way == 4:
            one.text = dice.choice(ODD)
        elif way == 5:
            one.set(*dice.choice(attributes))
        elif way == 6 and one.attrib:
            one.set(dice.choice(one.keys()), dice.choice(ODD))
        elif one.attrib:
            one.set(dice.choice(one.keys()), dice.choice(attributes)[1])
    return etree.tostring(root, encoding="utf-8")


def damaged_json(data, dice):
    top = [deepcopy(data)]
    for _ in range(dice.randint(1, 5)):
        places = list(_places(top))
        (holder, key), (donor, its_key) = dice.choice(places), dice.choice(places)
        own, others = holder[key], deepcopy(donor[its_key])
        odd = dice.choice((None, True, -1, 0, 1e308, float("inf"), 10**400, [], {}, *ODD))
        if isinstance(own, dict) and dice.random() < 0.3:
            own[str(its_key)] = others
        else:
            holder[key] = dice.choice((odd, odd, others, [own, own], {"@value": own}))
    return json.dumps(top[0]).encode()


def _places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


def damaged_text(text, dice):
    for _ in range(dice.randint(1, 3)):
        start, other = dice.randrange(len(text) + 1), dice.randrange(len(text) + 1)
        inserted = dice.choice((*ODD, *[text[other : other + dice.randint(0, 6)]] * len(ODD)))
        text = text[:start] + inserted + text[start + dice.randint(0, 3) :]
    return text


def statements(loader, path, **limits):
    document = Document(path, path.stem, Minter(BASE), path.parent, limits=InputLimits(**limits))
    return [triple for group in loader.read(document, Report(path)) for triple in group.triples]


def is_read(loader, path):
    """False for a file that is refused. Otherwise its statements must be sound."""
    try:
        triples = statements(loader, path)
    except InputError as error:
        named = error.cause and error.remedy and path.name in error.file
        assert named
        return False
    lines = "".join(f"{s} {p} {o} .\n" for s, p, o in triples)
    assert sum(1 for _ in ox.parse(lines.encode(), ox.RdfFormat.N_TRIPLES)) == len(triples)
    values = {(s, p): o for s, p, o in triples}
    for s, p, text in triples:
        if p == tk.inText:
            start, end = (int(value_of(values[s, each])) for each in (tk.start, tk.end))
            assert 0 <= start <= end <= len(value_of(values[text, tk.baseText]))
    return True
