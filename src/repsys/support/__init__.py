"""Small tools that every package uses: errors, files, progress bars, validation and means.

It imports nothing else of repsys.
"""
