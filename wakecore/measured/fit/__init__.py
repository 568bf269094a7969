"""Fit the model to measured wakes, and score it."""
