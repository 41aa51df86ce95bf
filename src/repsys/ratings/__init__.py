"""Reputations from a user's own ratings: `infer`, `compare` and `generate`.

It may import `reading`, `plotting` and the science, and knows nothing of the pipeline.
"""
