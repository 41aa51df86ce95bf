"""The computed cells on disk, their keys, and which stored record answers a cell.

Within the pipeline it may import only `config`.
"""
