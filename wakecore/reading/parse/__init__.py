"""Stage 1: from a file's bytes to tables of numbers under headings."""
