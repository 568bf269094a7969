"""Keeps a state in links, in the tab's storage and in scenario files.

page_state.py shows how a page declares what is kept, and serialiser.py how that is written and read. link.py,
browser_storage.py and file.py each use the serialiser for one medium.
"""
