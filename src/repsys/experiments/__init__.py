"""Monte Carlo experiments: plant many instances, run inference on each, average."""
