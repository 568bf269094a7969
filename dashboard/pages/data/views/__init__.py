"""The three sets of plots that compare the data with the model."""
