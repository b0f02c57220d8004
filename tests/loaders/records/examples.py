"""One book in each format. The record's numbers and addresses are invented."""

import json

import pymarc

AUTHORITY = "http://id.ndl.go.jp/auth/entity/00000001"
FIXED = "000101s1713    ja            000 0 jpn d"

AMERICAN = f"""\
001 b1
008 {FIXED}
100 1 $6880-01$aKaibara, Ekiken,$d1630-1714,$eauthor.$0(uri) {AUTHORITY}
245 10$6880-02$aYōjōkun /$cKaibara Ekiken cho.
260   $6880-03$aKyōto :$bNagata Chōbē,$cShōtoku 3 [1713]
852   $a甲文庫$hB12
880 1 $6100-01/{{dollar}}1$a貝原　益軒,$d1630-1714.
880 10$6245-02$a養生　訓 ／$c貝原　益軒　著．
880   $6260-03$a京都 ：$b永田調兵衛，$c正徳3 [1713]
880   $6500-00$a虫損あり"""

JAPANESE = f"""\
001 b1
003 JTNDL
008 {FIXED}
245 00$6880-01$a養生訓 /$c貝原益軒 著.
260   $a京都 :$b永田調兵衛,$c正徳3 [1713]
500   $a虫損あり
700 1 $6880-02$a貝原, 益軒,$d1630-1714$000000001
852   $a甲文庫$hB12
880 00$6245-01/{{dollar}}1$aヨウジョウクン.
880 00$6245-01/(B$aYōjōkun.
880 1 $6700-02/(B$aKaibara, Ekiken,$d1630-1714$000000001"""


def marc(lines, leader="00000nam a2200000 a 4500"):
    record = pymarc.Record(leader=leader, force_utf8=True)
    for line in lines.splitlines():
        tag, (head, *rest) = line[:3], line[4:].split("$")
        subfields = [pymarc.Subfield(x[0], x[1:].replace("{dollar}", "$")) for x in rest]
        field = pymarc.Field(tag, pymarc.Indicators(*head), subfields) if rest else None
        record.add_field(field or pymarc.Field(tag, data=head))
    return record


def iso2709(lines, **options):
    return marc(lines, **options).as_marc()


def marcxml(lines):
    return pymarc.record_to_xml(marc(lines), namespace=True).decode()


MODS = f"""<mods xmlns="http://www.loc.gov/mods/v3">
<titleInfo altRepGroup="1" script="Latn"><title>Yōjōkun</title></titleInfo>
<name altRepGroup="2" valueURI="{AUTHORITY}"><namePart>Kaibara, Ekiken</namePart>
  <namePart type="date">1630-1714</namePart><role><roleTerm type="code">aut</roleTerm></role></name>
<name altRepGroup="2"><namePart type="given">益軒</namePart>
  <namePart type="family">貝原</namePart></name>
<titleInfo altRepGroup="1" script="Latn"><title>養生訓</title></titleInfo>
<originInfo><place><placeTerm type="code">ja</placeTerm></place>
  <place><placeTerm type="text">京都 :</placeTerm></place><publisher>永田調兵衛,</publisher>
  <dateIssued encoding="marc">1713</dateIssued><dateIssued>正徳3 [1713]</dateIssued></originInfo>
<note>虫損あり</note>
<relatedItem type="otherVersion"><titleInfo><title>頭書養生訓</title></titleInfo></relatedItem>
<location><physicalLocation>甲文庫</physicalLocation><shelfLocator>B12</shelfLocator></location>
<recordInfo><recordIdentifier>b1</recordIdentifier></recordInfo></mods>"""

NAMESPACES = """xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
 xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/"
 xmlns:dcndl="http://ndl.go.jp/dcndl/terms/" xmlns:foaf="http://xmlns.com/foaf/0.1/\""""

DC_NDL = f"""<rdf:RDF {NAMESPACES}>
<dcndl:BibAdminResource rdf:about="https://ndlsearch.ndl.go.jp/books/b1">
  <dcterms:description>type : book</dcterms:description>
  <dcndl:record rdf:resource="https://ndlsearch.ndl.go.jp/books/b1#material"/>
</dcndl:BibAdminResource>
<dcndl:BibResource rdf:about="https://ndlsearch.ndl.go.jp/books/b1#material">
  <dcterms:title>養生訓</dcterms:title>
  <dc:title><rdf:Description><rdf:value>養生訓</rdf:value>
    <dcndl:transcription>Yōjōkun</dcndl:transcription></rdf:Description></dc:title>
  <dcterms:creator><foaf:Agent rdf:about="{AUTHORITY}"><foaf:name>貝原, 益軒, 1630-1714</foaf:name>
    <dcndl:transcription>Kaibara, Ekiken, 1630-1714</dcndl:transcription>
  </foaf:Agent></dcterms:creator>
  <dc:creator>貝原益軒 著</dc:creator>
  <dcterms:publisher><foaf:Agent><foaf:name>永田調兵衛</foaf:name>
    <dcndl:location>京都</dcndl:location></foaf:Agent></dcterms:publisher>
  <dcterms:issued>1713</dcterms:issued><dcterms:date>正徳3 [1713]</dcterms:date>
  <dcterms:description>虫損あり</dcterms:description>
</dcndl:BibResource>
<dcndl:BibResource rdf:about="https://ndlsearch.ndl.go.jp/books/b1#material">
  <dcndl:record rdf:resource="https://ndlsearch.ndl.go.jp/books/b1#item"/></dcndl:BibResource>
<dcndl:Item rdf:about="https://ndlsearch.ndl.go.jp/books/b1#item">
  <dcndl:holdingAgent><foaf:Agent><foaf:name>甲文庫</foaf:name></foaf:Agent></dcndl:holdingAgent>
  <dcndl:callNumber>B12</dcndl:callNumber></dcndl:Item></rdf:RDF>"""

JPCOAR = f"""<jpcoar xmlns="https://github.com/JPCOAR/schema/blob/master/2.0/" {NAMESPACES}
 xmlns:datacite="https://schema.datacite.org/meta/kernel-4/">
<dc:title xml:lang="ja-Latn">Yōjōkun</dc:title><dc:title xml:lang="ja">養生訓</dc:title>
<creator creatorType="著"><nameIdentifier nameIdentifierURI="{AUTHORITY}"/>
  <creatorName xml:lang="en">Kaibara, Ekiken</creatorName>
  <creatorName xml:lang="ja">貝原, 益軒, 1630-1714</creatorName></creator>
<contributor contributorType="ContactPerson"><contributorName>係</contributorName></contributor>
<publisher><publisherName>永田調兵衛</publisherName><dcndl:location>京都</dcndl:location></publisher>
<datacite:date dateType="Available">2020-01-01</datacite:date>
<datacite:date dateType="Issued">1713</datacite:date><dcterms:date>正徳3 [1713]</dcterms:date>
<datacite:description descriptionType="Other">虫損あり</datacite:description>
<identifier>b1</identifier>
<holdingAgent><holdingAgentName xml:lang="en">Kō Library</holdingAgentName>
  <holdingAgentName xml:lang="ja">甲文庫</holdingAgentName></holdingAgent>
<file><URI objectType="iiif">https://library.example/b1.json</URI></file></jpcoar>"""

CINII = f"""<rdf:RDF {NAMESPACES} xmlns:cinii="http://ci.nii.ac.jp/ns/1.0/"
 xmlns:bibo="http://purl.org/ontology/bibo/"
 xmlns:prism="http://prismstandard.org/namespaces/basic/2.0/">
<rdf:Description rdf:about="https://ci.nii.ac.jp/ncid/b1#entity"><cinii:ncid>b1</cinii:ncid>
  <dc:title>養生訓</dc:title><dc:title xml:lang="ja-Latn">Yōjōkun</dc:title>
  <dc:creator>貝原益軒著</dc:creator><dc:publisher>京都 : 永田調兵衛</dc:publisher>
  <dc:date>1713</dc:date><prism:publicationDate>正徳3 [1713]</prism:publicationDate>
  <cinii:note>虫損あり</cinii:note>
  <foaf:maker><foaf:Person rdf:about="{AUTHORITY}"><foaf:name>貝原, 益軒(1630-1714)</foaf:name>
    <foaf:name xml:lang="ja-Latn">Kaibara, Ekiken</foaf:name></foaf:Person></foaf:maker>
  <bibo:owner><foaf:Organization><foaf:name>甲文庫</foaf:name></foaf:Organization></bibo:owner>
</rdf:Description></rdf:RDF>"""

DUBLIN_CORE = """<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
 xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:identifier>b1</dc:identifier>
<dc:title>養生訓</dc:title><dc:creator>貝原益軒 著</dc:creator>
<dc:publisher>京都 : 永田調兵衛</dc:publisher><dc:date>2020-01-01T09:00:00Z</dc:date>
<dc:date>正徳3 [1713]</dc:date><dc:format>image/jpeg</dc:format><dc:type>Text</dc:type>
<dc:description>虫損あり</dc:description></oai_dc:dc>"""


def omeka(key="b1", **more):
    terms = {
        "dcterms:title": "養生訓",
        "dcterms:creator": "貝原益軒 著",
        "dcterms:publisher": "京都 : 永田調兵衛",
        "dcterms:date": "正徳3 [1713]",
        "dcterms:description": "虫損あり",
    }
    return {
        "@context": "https://omeka.example/api-context",
        "@type": ["o:Item", "bibo:Book"],
        "o:id": key,
        **{x: [{"type": "literal", "property_id": 1, "@value": terms[x]}] for x in terms},
        **more,
    }


def oai_pmh(*metadata):
    records = "".join(
        f"<record><header><identifier>b{n}</identifier></header><metadata>{x}</metadata></record>"
        for n, x in enumerate(metadata, 1)
    )
    root = 'OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"'
    return f"<{root}><ListRecords>{records}</ListRecords></OAI-PMH>"


def sru(data):
    record = f"<record><recordData>{data}</recordData></record>"
    root = 'searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"'
    return f"<{root}><records>{record}</records></searchRetrieveResponse>"


def mets(*descriptions, whole="d1"):
    sections = "".join(
        f'<dmdSec ID="d{n}"><mdWrap><xmlData>{x}</xmlData></mdWrap></dmdSec>'
        for n, x in enumerate(descriptions, 1)
    )
    structure = f'<structMap><div DMDID="{whole}"><div DMDID="d1"/></div></structMap>'
    return f'<mets xmlns="http://www.loc.gov/METS/">{sections}{structure}</mets>'


#: Those that have a heading for the author.
WITH_HEADINGS = {
    "American MARC": iso2709(AMERICAN),
    "JAPAN/MARC": iso2709(JAPANESE),
    "MARCXML": marcxml(AMERICAN),
    "MarcEdit": str(marc(JAPANESE.replace("{dollar}", ""))),
    "MODS": MODS,
    "METS": mets(MODS.replace("養生訓", "巻一"), MODS, whole="d2"),
    "DC-NDL": DC_NDL,
    "DC-NDL in SRU": sru(DC_NDL.replace("&", "&amp;").replace("<", "&lt;")),
    "MARCXML in SRU": sru(marcxml(JAPANESE)),
    "CiNii": CINII,
    "JPCOAR": JPCOAR,
    "DC-NDL in OAI-PMH": oai_pmh(DC_NDL),
    "MARCXML in OAI-PMH": oai_pmh(marcxml(AMERICAN)),
    "METS in OAI-PMH": oai_pmh(mets(MODS)),
}
FORMATS = WITH_HEADINGS | {
    "Dublin Core": DUBLIN_CORE,
    "Dublin Core in OAI-PMH": oai_pmh(DUBLIN_CORE),
    "Omeka": json.dumps([omeka()]),
}
