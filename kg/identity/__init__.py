"""Finds which works, agents and places of different records are one, and says why.

`matcher` is a pure function of what sources state and curators decide. `update` applies it to a
change. `groups` and `queue` read the result.
"""
