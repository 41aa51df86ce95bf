"""The pipeline: config → cells → tables."""
