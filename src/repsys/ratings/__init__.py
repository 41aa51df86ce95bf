"""Reputations from a user's own ratings: `infer`, `compare` and `generate`.

Each of the three has a module of its name, which is the place to start reading. The package may
import `reading`, `plotting`, `inference` and `model`, but nothing of the pipeline.
"""
