"""Numbers that the methods of `simulate` share with the models that are fitted to rating files."""

# EM starts from these values. It moves slowly if p starts near ½, and at q = ½ BP's fields would
# stay at zero.
EM_START_P, EM_START_Q = 0.9, 0.6

LOG_ODDS_TIE = 1e-9  # A fit's log odds this close to zero are rounding errors, and count as a tie.

PAGERANK_RESTART = 0.15  # At each step, PageRank's random walk starts afresh with this chance.
