"""The charts of a wind farm: its map, the values at each turbine, and its results against spacing."""
