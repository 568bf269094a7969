"""The stored scores on the public wakes, and the tested ranges and error band that follow from them."""
