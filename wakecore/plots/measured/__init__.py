"""Charts of measured wakes and of fits to them."""
