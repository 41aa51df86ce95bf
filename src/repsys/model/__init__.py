"""The generative model: graphs, reputations, ratings, attacks and adversaries.

`instance` plants a network from the records in `records`. This package may import only
`compiled` and `support`.
"""
