"""The paper: its figures and its claims."""
