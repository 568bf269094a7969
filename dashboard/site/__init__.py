"""Saves the lessons as static pages, which replay what the live page draws at a grid of control values.

Panel's `embed` and HoloViews' `HoloMap` do the like, but only for their own widgets, which the lessons do not
use. They also store every position's data in full, as text, where most of it repeats between positions.
"""
