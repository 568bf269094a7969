"""Draws a chart and its frame for a notebook, a slide or a thumbnail. A new chart needs no change here."""
