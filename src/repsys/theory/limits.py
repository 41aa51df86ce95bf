"""Constants of the theory that readers of its tables need too."""

MAX_DECAY_RATE = 20.0  # stands for the infinite λ on some edges of the parameter square
TIE = 1e-7  # a |βĥ| below this is zero
UNSTABLE_PHASES = ("glassy", "mixed")
