"""Appendix A's BP and its Jacobian, on graphs whose degrees are nearly equal.

Every node is padded to the same number of neighbours (`slots`), so that the loops vectorise. `bp`
serves `simulate`, while `shared_graph` and `jacobian` serve `spectrum`. This package may import
`model` and what lies below it.
"""
