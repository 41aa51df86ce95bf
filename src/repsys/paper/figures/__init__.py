"""Figures. Each is a function of tables alone."""
