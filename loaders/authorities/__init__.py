"""Tables of people, authority files, and a curator's decisions on links and on proposed joins."""

from loaders.authorities import decisions, people, proposals
from loaders.contract import Loader

LOADERS = (
    # Each file sees the others, because a rejection in one withholds what another accepts.
    Loader(decisions.KIND, decisions.recognises, decisions.read, uses=(decisions.KIND,)),
    Loader(proposals.KIND, proposals.recognises, proposals.read),
    Loader(people.KIND, people.recognises, people.read),
)
