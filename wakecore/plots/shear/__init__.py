"""Charts of the wake in a sheared inflow: from the side, and the next rotor from the front."""
