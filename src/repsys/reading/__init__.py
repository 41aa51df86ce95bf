"""Reading a user's table of ratings, labels or edges, in whatever form it comes.

`sources.read_rows` is the way in. This package may import only `support`.
"""
