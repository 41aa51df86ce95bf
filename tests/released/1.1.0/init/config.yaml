# yaml-language-server: $schema=config.schema.json
studies: # a parameter is a value, a list or a range; `repsys simulate --help` lists them
  mine: {kind: simulate, p: {start: 0.5, stop: 1, step: 0.05}, q: [0.6, 0.7], runs: 1000}
