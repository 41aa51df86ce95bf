"""Estimating reputations from ratings."""
