"""Links from a site's agents, places, works and terms to outside authorities.

`finding` asks the authorities, `ranking` weighs their answers, `review` lays them out for a
curator, and `deciding` records a decision made elsewhere. Only accepted links enter the graph.
"""
