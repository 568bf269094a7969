"""The charts that the lessons and tools of the Learn page can show. `catalogue.PLOTS` lists them by name."""
