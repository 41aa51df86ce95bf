"""The paper's statements, checked against the tables."""
