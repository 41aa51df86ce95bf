"""repsys."""
