"""Whether measured profiles make physical sense."""
