"""What the pages show: lists with facets, and an account of each kind of thing.

Nothing here reads the whole site for one request. Lists come from an index that is made once, and
an account follows a bounded number of links.
"""
