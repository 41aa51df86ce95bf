"""Reading a user's table of ratings, labels or edges, in whatever form it comes.

ratings.py and graphs.py are the ways in. Both call `sources.read_rows`, which shows the steps in
their order. This package may import only `support`.
"""
