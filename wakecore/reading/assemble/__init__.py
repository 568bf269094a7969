"""Stage 4: from points to profiles, one for each station."""
