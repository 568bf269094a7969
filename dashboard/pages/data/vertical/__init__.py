"""The view "Vertical profiles": read, draw and score them, beside the scoreboard of the public sets."""
