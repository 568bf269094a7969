"""The wakecore dashboard. Its commands, links and files are public; its Python names are not."""
