"""Which code computed a result: the release, each piece's revision, and fingerprints of code.

It imports nothing else of repsys.
"""
