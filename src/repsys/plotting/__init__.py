"""Plots of any table, and the style that they share with the paper's figures."""
