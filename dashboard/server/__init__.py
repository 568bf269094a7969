"""The `wakecore-dashboard` command, its routes, limits and workers."""
