"""Vertical profiles of a wake in a sheared inflow: the public sets, a user's files, and their scores."""
