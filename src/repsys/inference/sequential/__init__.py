"""BP on one network with any degrees, node after node, and the learning of parameters with it.

It serves rating files and `learn`. `em.fit` is the place to start reading. This package may import
the modules at the top of `inference`, `model` and what lies below it.
"""
