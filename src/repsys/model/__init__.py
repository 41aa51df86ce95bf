"""The generative model: graphs, reputations, ratings, attacks and adversaries.

It may import only `compiled` and `support`.
"""
