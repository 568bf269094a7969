"""Keeps a state in links, in the tab's storage and in scenario files. Start reading at page_state.py."""
