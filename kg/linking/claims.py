from kg.linking import statuses

RULES = (statuses.RULE,)
