"""The replica-symmetric cavity method, which predicts what inference achieves as n → ∞.

`equation` states the equation, and `population` and `density` each solve it. This package may
import `inference`, `model` and what lies below them.
"""
