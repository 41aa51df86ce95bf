"""Reading and checking config.yaml, expanding its studies into cells, and where files live.

It imports nothing else of the pipeline.
"""
