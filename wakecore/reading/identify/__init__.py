"""Stage 2: what each column, block and name means."""
