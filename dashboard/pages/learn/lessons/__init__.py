"""Reads lessons from Markdown files. Start at library.py; lesson.py defines what it returns."""
