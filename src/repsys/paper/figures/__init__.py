"""The figures, each a function from tables to a Matplotlib figure. catalogue.py lists them.

A module here may import `plotting` and what lies below it. It imports no other figure and no claim,
so that an edit redraws only its own figures.
"""
