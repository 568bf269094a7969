"""From measured profiles to an axisymmetric wake, and what can be derived from it."""
