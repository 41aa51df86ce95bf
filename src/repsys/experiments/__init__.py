"""Monte Carlo experiments: plant many networks, run inference on each, and average.

It may import `inference`, `model` and what lies below them, and knows nothing of files.
"""
