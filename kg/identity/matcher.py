"""The stages that lead from what sources state to groups, names and proposals."""

from kg.identity import agents, copies, places, rows, similar_titles, works
from kg.identity.blocks import Stage

_OF_ANY_KIND = (rows.Decision, rows.Identifiers, rows.Succession)
_OF_AGENTS = (rows.Agent, rows.Variant, rows.Appearance, rows.NamesakeDecision)

#: The proposals are kept under this stage's name.
QUEUE = Stage("queue", (rows.Proposal,), lambda _: ())

#: Each takes rows from `evidence` or from the stages before it. Plain triples are the result.
STAGES = (
    Stage("places", (rows.Place, *_OF_ANY_KIND), places.gather_places),
    Stage("place groups", (rows.PlaceGroup,), places.state_places),
    Stage("names", (rows.Name,), agents.read_variant_names),
    Stage("agents", (*_OF_AGENTS, *_OF_ANY_KIND), agents.gather_agents),
    Stage("agent groups", (rows.AgentGroup,), agents.identify_agents),
    Stage("credits", (rows.Authorship, rows.Person), agents.credit_works),
    Stage("works", (rows.Work, rows.Credit, *_OF_ANY_KIND), works.gather_works),
    Stage("similar titles", (rows.Summary,), similar_titles.compare_titles),
    Stage("work groups", (rows.WorkGroup, rows.WorkLink), works.state_works),
    Stage("copies", (rows.CopyLink,), copies.state_copies),
    Stage("people", (rows.PersonGroup, rows.Attribution), agents.state_agents),
    QUEUE,
)
