"""Parallel sweeps on many graphs of bounded degree: Appendix A, as fast as it goes."""
