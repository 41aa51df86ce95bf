"""The Python interface: the functions that `import repsys` offers for cells and whole studies.

It may import every package but `cli`.
"""
