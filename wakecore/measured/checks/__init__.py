"""Checks of whether measured profiles can be a turbine's wake, and the cures that are offered if not."""
