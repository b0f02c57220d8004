"""What a program finds in notes is kept apart from what a cataloguer states."""

import pytest

PROSE = (
    "結局源右衛門が引き受けた。翌日高橋源右衛門は役所へ出た。雇主高橋源右衛門の願書である。"
    "一方青柳宿では人馬が足りず、今後宿の負担が増えた。庁舎修繕費を納めた。"
)
ENGLISH = (
    'id,title,author,former owner,note\n1,De herbis,"Macer, Floridus","Smith, John, 1701-1770",'
    '"Ms. codex. Decoration: an angel holding a scroll. Origin: Written by Peter Scrivener'
    " in Ghent. Provenance: owned by John Smith (1701-1770). On front flyleaf: signature of"
    ' Mary Brown (1650-1710)."\n'
)
NAMED = "?thing a ?class ; rdfs:label ?name VALUES ?class { tk:Agent tk:Place }"
SHARES = "[] tk:agent/rdfs:label ?name ; tk:role ?role"


def with_note(convert, note):
    return convert('id,書名,注記\n1,甲,"{}"\n'.format(note.replace('"', '""')))


@pytest.mark.parametrize("column", ["資料解説", "注記"])
def test_a_doubtful_span_stays_a_mention_with_its_confidence(convert, column):
    books = convert(f"id,書名,{column}\n1,村方諸用留,{PROSE}\n")
    assert books.select("?name", NAMED) == []
    found = books.select(
        "?words ?uri ?n", "[] tk:content ?words ; tk:possiblyMentions ?uri ; tk:confidence ?n"
    )
    assert ("今後宿", "place/今後宿") in [each[:2] for each in found]
    assert all(0 < float(each[2]) < 0.8 for each in found)


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("のちに芭蕉が訪れた。", "芭蕉"),
        ("これは青柳春庵が編纂したものである。", "青柳春庵"),
        ("解説がある（青柳春庵／著）。", "青柳春庵"),
        ("青柳春庵(1701-1770)の日記である。", "青柳春庵"),
        ("のちに軽井沢へ向かった。", "軽井沢"),
    ],
)
def test_a_list_a_role_or_a_formula_makes_a_person_or_place(convert, words, name):
    books = convert(f"id,書名,解題\n1,甲,{words}\n")
    assert books.select("?name", f"{NAMED} ?thing tk:basis tk:extracted") == [name]


def test_a_name_column_makes_a_person_of_the_same_name_in_prose(convert):
    books = convert(f"id,書名,著者,解題\n1,甲,,{PROSE}\n2,乙,高橋 源右衛門/著,\n")
    assert set(books.select("?agent", "[] tk:mentions ?agent . ?agent a tk:Agent")) == {
        "agent/高橋源右衛門"
    }
    assert books.select("?basis", "[] a tk:Agent ; tk:basis ?basis") == ["extracted", "stated"]


def test_a_curator_makes_a_place_of_a_doubtful_span(convert):
    books = convert(
        f"id,書名,解題\n1,甲,{PROSE}\n", corrections="record,text,type\n1,青柳宿,Place\n"
    )
    assert books.select("?name ?n", f"{NAMED} [] tk:mentions ?thing ; tk:confidence ?n") == [
        ("青柳宿", "1")
    ]


def test_a_query_tells_a_fields_statement_from_a_notes(convert):
    books = convert(
        "id,書名,出版者,注記\n1,甲,江戸:須原屋茂兵衛,文化二年 江戸 須原屋茂兵衛・西村源六刊\n"
    )
    links = "?book a tk:Manifestation ; ?p ?value . VALUES ?p { tk:publisher tk:place tk:date }"
    extracted = "EXISTS { ?book tk:extractedValue ?value }"
    assert books.select("?value", f"{links} FILTER NOT {extracted}") == [
        "agent/須原屋茂兵衛",
        "place/江戸",
    ]
    assert books.select("?value", f"{links} FILTER {extracted}") == [
        "agent/西村源六",
        "date/文化二年",
    ]


def test_a_quoted_owner_keeps_the_whole_name(convert):
    books = with_note(convert, "「みなとの歴史資料館」旧蔵資料")
    assert books.select("?name ?role", SHARES) == [("みなとの歴史資料館", "formerOwner")]


def test_an_english_note_says_only_what_its_set_phrases_say(convert):
    books = convert(ENGLISH)
    assert books.select("?name ?role", SHARES) == [
        ("Peter Scrivener", "scribe"),
        ("Smith, John, 1701-1770", "formerOwner"),
    ]
    assert books.select("?term", "[] tk:term ?term") == []
    assert books.select("?date", "[] tk:date ?date") == []
    assert books.select("?name", "[] a tk:Agent ; rdfs:label ?name") == [
        "Macer, Floridus",
        "Peter Scrivener",
        "Smith, John, 1701-1770",
    ]
    assert books.select("?old", "?old dcterms:isReplacedBy []") == ["agent/john-smith"]


@pytest.mark.parametrize(
    "note",
    [
        "Probably owned by John Smith.",
        "Presumed to be a gift of John Smith.",
        "Acquired by Phillipps ca. 1825.",
        "It belonged to a German Lutheran theologian.",
        "Includes a letter written by John Smith.",
        "Related resource: Edited by John Smith.",
        "Library's copy imperfect: some pages in manuscript.",
        '封面鐫"抱乙子遺藁南汇葉困菴先生編輯幼科指掌"',
        "見本大学所蔵華厳経訳注 / 青柳春庵",
        "梟首は難波橋上退蔵は在住",
        "間重富関係資料(観測記録類:二至二分測量)",
    ],
)
def test_a_doubt_or_a_word_on_something_else_makes_no_statement(convert, note):
    books = with_note(convert, note)
    assert books.select("?value", "[] tk:agent|tk:term|tk:place ?value") == []


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("Given to the College in 1984 by Jane Doe.", [("Jane Doe", "donor", "1984")]),
        ("Gift of Jane Doe, class of 1908, on 2 June 1958.", [("Jane Doe", "donor", "1958")]),
        ("Origin: Written in Rome in 1462 by John Roe.", [("John Roe", "scribe", "1462")]),
        (
            "Purchased by James and Jane Doe from Maggs in 1948.",
            [("Jane Doe", "purchaser", "1948")],
        ),
        ("Owned by John Roe, 1701-1770.", [("John Roe", "formerOwner", "")]),
    ],
)
def test_an_english_phrase_gives_its_name_role_and_date(convert, note, expected):
    pattern = "?c tk:agent/rdfs:label ?name ; tk:role ?role OPTIONAL { ?c tk:date/tk:year ?year }"
    assert with_note(convert, note).select("?name ?role ?year", pattern) == expected


def test_an_owner_does_not_take_the_date_and_place_of_an_exhibition(convert):
    books = with_note(convert, "会期・会場:大正15年3月20日築港・天王寺公園 「南葵文庫」旧蔵資料")
    assert books.select("?name ?role", SHARES) == [("南葵文庫", "formerOwner")]
    assert books.select("?value", "[] tk:date|tk:place ?value") == []
