"""A page's state in links, in the browser's storage and in scenario files."""
