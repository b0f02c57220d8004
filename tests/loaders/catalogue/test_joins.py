import random
from urllib.parse import quote

import pytest

from kg import InputError
from tests.support import BASE, all_quads, column, count, differences, rows

pytestmark = pytest.mark.slow

NAME = "北尾政演"
BOOKS = "id,書名,著者,出版者\n1,甲,山東京伝作,江戸:耕書堂\n2,乙,北尾政演作,江戸:蔦屋重三郎\n"


def test_versions_become_expressions_of_one_work_and_the_old_uris_answer(sample_site):
    expressions = column(
        sample_site,
        f"SELECT ?e {{ <{BASE}id/work/T0251> tk:realisedIn ?e . ?e ^tk:describes [] }}",
    )
    assert expressions == [f"{BASE}id/expression/T025{n}" for n in (0, 1, 3)]
    old = f"<{BASE}id/work/T0250>"
    assert rows(
        sample_site,
        f"SELECT ?name ?now {{ {old} skos:prefLabel ?name ; dcterms:isReplacedBy ?now }}",
    ) == [("般若波羅蜜多心經", f"{BASE}id/work/T0251")]


def test_a_joined_agent_has_the_books_and_names_of_both_until_the_join_is_removed(site, write):
    site.load(write("books.csv", BOOKS))
    before = all_quads(site)
    site.load(write("joins.csv", f"kind,join,to\nagent,{BASE}page/agent/{quote(NAME)},山東 京傳\n"))
    agent = f"<{BASE}id/agent/山東京伝>"
    assert column(site, f"SELECT ?t {{ [] tk:creator {agent} ; rdfs:label ?t }}") == ["乙", "甲"]
    assert column(site, f"SELECT ?name {{ {agent} skos:prefLabel ?name }}") == ["山東京伝"]
    assert count(site, f"{agent} rdfs:label '北尾政演'") == 1
    site.remove("joins")
    assert not differences(before, all_quads(site))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("date,a,b", "no kind"),
        ("agent,,b", "empty"),
        (f"work,{BASE}id/agent/a,T0251", "not the URI of a work"),
    ],
)
def test_a_faulty_join_is_refused_with_its_line(site, write, row, message):
    with pytest.raises(InputError, match=f"joins.csv:2: .*{message}"):
        site.load(write("joins.csv", f"kind,join,to\n{row}\n"))


def test_joins_in_any_order_give_what_a_rebuild_gives(site, write):
    dice = random.Random(0)
    pools = {
        "agent": ["甲山", "乙川", "丙田", "丁野"],
        "place": ["江戸", "京都", "堺"],
        "work": ["T0001", "T0002", "T0003"],
    }

    def books():
        agent, place, work = (lambda pool=pool: dice.choice(pool) for pool in pools.values())
        return "id,work id,title,著者,出版者\n" + "".join(
            f"{n},{work()},書{dice.randrange(9)},{agent()}著,{place()}:{agent()}\n"
            for n in range(3)
        )

    def joins():
        kinds = dice.choices(list(pools), k=3)
        return "kind,join,to\n" + "".join(
            f"{kind},{','.join(dice.sample(pools[kind], 2))}\n" for kind in kinds
        )

    for step in range(1, 13):
        if site.sources() and dice.random() < 0.25:
            site.remove(dice.choice(site.sources()).name)
        else:
            make = dice.choice([books, joins])
            site.load(write(f"{make.__name__}{dice.randrange(2)}.csv", make()))
        if step % 3 == 0:
            held = all_quads(site)
            site.rebuild()
            assert not differences(held, all_quads(site))
