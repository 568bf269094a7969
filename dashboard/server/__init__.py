"""The `wakecore-dashboard` command, its routes, and the queue that runs the pages' heavy work."""
