"""The cards of the Data page, one for each step."""
