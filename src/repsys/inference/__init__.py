"""Estimating reputations from ratings. `methods` holds what `simulate` offers.

Three packages hold BP kernels, and docs/development.md says which is used when. This package may
import `model` and what lies below it.
"""
