"""Heavy work for all pages: one queue for the whole server, and a few worker processes.

Pages use it through `dashboard.server.jobs`. A task passes from `client` through `sharing`, `scheduler` and
`process` to `worker`. Workers import this package, so it must not import Panel.
"""
