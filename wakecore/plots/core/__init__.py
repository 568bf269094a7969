"""What every chart is made of, and how it is drawn."""
