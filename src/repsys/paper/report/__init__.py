"""The report: one offline page with a run's figures and claims, in the order of the paper.

page.py puts it together from the files in templates/, and outline.py has its sections and their
text. It may import the figures, the claims, `pipeline` and what lies below them.
"""
