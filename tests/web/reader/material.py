"""Small editions with all that is hard to set, and a library whose images cannot be had."""

from tests.support import books
from tests.support.tei import tei

PASSWORD = "a long enough password"
FASCICLES = 100

_GLYPHS = """<encodingDesc><charDecl><char xml:id="g1">
<charProp><localName>composition</localName><value>[口*爾]</value></charProp>
<mapping type="PUA">U+F0001</mapping></char></charDecl></encodingDesc>"""
_WITNESSES = "<listWit>{}</listWit>".format(
    "".join(f'<witness xml:id="{each}"/>' for each in ("甲", "乙", "丙"))
)
_HARD = """
<p xml:id="plain">𠮷般若波羅蜜</p>
<p xml:id="glossed"><ruby><rb>𠮷野</rb><rt>よしの</rt></ruby><note place="top">頭注の文</note>山<g
 ref="#g1"/>川<note type="割書">春秋並同</note>見<metamark
>レ</metamark>花<note>脚注の文</note>鳥風月</p>
<p xml:id="crossed"><anchor xml:id="a"/>天地<anchor xml:id="b"/>玄黄<anchor xml:id="c"/>宇宙<anchor
 xml:id="d"/>洪荒</p>
<app from="#a" to="#c"><lem>天地玄黄</lem><rdg wit="#甲">乾坤</rdg></app>
<app from="#b" to="#d"><lem>玄黄宇宙</lem><rdg wit="#乙 #甲">玄宙</rdg></app>
<p xml:id="broken">日月<app><rdg wit="#丙"><lacunaStart/></rdg></app>盈昃<app><rdg
 wit="#丙"><lacunaEnd/></rdg></app>辰宿<app><lem/><rdg wit="#乙">列</rdg></app>張</p>
<p><lb n="7" xml:id="gold"/>金生麗水<lb n="8"/>玉出崑岡</p>
<app loc="7"><lem>銀</lem><rdg wit="#甲">銅</rdg></app>
<p xml:id="markup">寒来&lt;img src=x onerror=alert(1)&gt;暑往
秋収冬蔵閏余成歳律呂調陽雲騰致雨露結為霜</p>"""


def fascicle(number):
    verse = "".join(chr(0x4E00 + (number * 7 + each * 13) % 5000) for each in range(240))
    return f"第{number}巻{verse}。"


def write_material(folder):
    long = "".join(
        f'<div n="{n}"><head>巻{n}</head><p>{fascicle(n)}<note>注{n}</note></p></div>'
        for n in range(1, FASCICLES + 1)
    )
    files = {
        "hard.xml": tei(
            _HARD, header=_GLYPHS, source=_WITNESSES, title="難字", root='xml:lang="ja"'
        ),
        "long.xml": tei(long, title="百巻"),
        "lotus.xml": books.tei(),
        "library.json": books.manifest(
            viewingDirection="right-to-left",
            requiredStatement={"label": {"en": ["Holder"]}, "value": {"ja": ["某館蔵"]}},
        ),
        "lotus-links.csv": books.table((books.line(1), "p1", "400,600,800,1200")),
    }
    for name, content in files.items():
        (folder / name).write_text(content, encoding="utf-8")
    return folder
