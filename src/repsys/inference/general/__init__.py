"""Message passing on batches of graphs with any degrees, and with any likelihood of the ratings.

Most methods of `simulate` lay an instance out with `graph`, take a model from `posterior`, and loop
over the steps of `sweep`. `methods/averaged.py` is the shortest example. This package may import
the modules at the top of `inference`, `model` and what lies below it.
"""
