"""Tools for writing numba kernels: the decorators, their disk cache, and short vectors.

There is no physics here. This package may import only `provenance` and `support`.
"""
