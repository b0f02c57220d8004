"""What is worked out from a revision and kept, so that no request has to read the whole site.

On a small site every answer is exact. On a large one, work that grows with the site is done in the
background, and until it is done a page may be given the answer for an earlier revision.
"""
