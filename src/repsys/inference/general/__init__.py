"""Parallel sweeps on many graphs with any degrees: the steps that the methods are built from."""
