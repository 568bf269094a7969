"""Heavy work for all pages: one queue for the whole server, and a few worker processes.

Workers import this package, so it must not import Panel. Pages use it through `dashboard.server.jobs`.
"""
