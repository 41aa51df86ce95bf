"""Which cells a config needs, which of them are missing, and how they are split into jobs.

Within the pipeline it may import `store` and `config`.
"""
