"""Stage 3: from the file's units to D and U0."""
