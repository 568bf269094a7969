"""Velocity deficits d(x, r) = 1 − U/U0, with lengths in D."""
