"""The results of a solve, the quantities that follow from them, and the cache of recent solves."""
