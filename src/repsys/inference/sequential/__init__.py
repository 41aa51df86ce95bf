"""Sequential sweeps on one network with any degrees, and learning on top of them."""
