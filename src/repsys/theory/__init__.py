"""The replica-symmetric cavity method: what inference achieves as n → ∞."""
