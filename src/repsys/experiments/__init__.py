"""Monte Carlo experiments: plant many networks, run inference on each, and average.

`simulation`, `spectrum` and `learning` are the main pieces of the cells `simulate`, `spectrum` and
`learn`. This package may import `inference`, `model` and what lies below them, and reads no files.
"""
