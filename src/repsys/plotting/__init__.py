"""The drawing tools that all figures share: panels, maps, captions and one style.

They work on a study's table alone. This package may import `cells` and what lies below it.
"""
