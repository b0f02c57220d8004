"""Files that give every queue something to hold, beside the sample."""

from kg.cli.demo import SAMPLE
from kg.curation.quotations import propose_quotes
from tests.support.sites import OpenSite
from tests.support.staff import hire

LINKS = """canvas,region,text,kind,creator,status
file:heart-sutra-taisho/1.png,"921,130,68,272",T08n0251_p0848c04:1-4,alignment,A program,proposed
file:heart-sutra-taisho/1.png,"831,130,68,340",T08n0251_p0848c06:1-5,alignment,A program,proposed
file:heart-sutra-taisho/1.png,"741,130,68,340",T08n0251_p0848c07:1-5,alignment,A program,proposed
"""

CATALOGUE = """番号,書名,刊年,絵師,注記
1,花の縁,文政三年,歌川国貞,文政三年柳亭種彦序。
1,月の縁,天保十九年,歌川国芳,
"""


def candidates(base):
    """As `tenseki link` writes it. The entries are made up."""
    agent = f"{base}id/agent/"
    return f"""decision,name,heading,life,authority,score,reasons,candidate,thing
,山東京伝,"山東, 京伝","b. 1761, d. 1816",list,80,same name (+60); alive for a book of 1787 (+20),https://example.org/names/1,{agent}山東京伝
,山東京伝,<b>京伝</b>,,list,10,its variant name 山東京伝 matches (+50),https://example.org/names/2,{agent}山東京伝
,蓬萊山人,,,,,no match in list,,{agent}蓬萊山人
"""


def stocked(folder, base):
    site = OpenSite.create(folder / "site", base=base)
    (folder / "proposals.csv").write_text(LINKS)
    (folder / "candidates.csv").write_text(candidates(base))
    site.load(SAMPLE, folder / "proposals.csv", folder / "candidates.csv")
    propose_quotes(site, "heart-sutra", "heart-sutra-commentary")
    return hire(site)
