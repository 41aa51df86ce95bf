"""Constants of the theory that readers of its tables need too."""

MAX_DECAY_RATE = 20.0  # This is reported where λ is infinite, as at p̂ = ½.
TIE = 1e-7  # A |βĥ| below this counts as zero, and so as half an error.
UNSTABLE_PHASES = ("glassy", "mixed")
