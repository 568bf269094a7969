"""Stage 1: turn files into tables of numbers under headings. `sources.parse` is the way in."""
