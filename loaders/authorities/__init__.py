"""A curator's decisions on links to authorities, and authority files kept on disk."""

from loaders.authorities import decisions
from loaders.contract import Loader

# Each file sees the others, because a rejection in one withholds what another accepts.
LOADERS = (Loader(decisions.KIND, decisions.recognises, decisions.read, uses=(decisions.KIND,)),)
