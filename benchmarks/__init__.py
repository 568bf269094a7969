"""Speed targets, each a ratio measured side by side. `python -m benchmarks [NAME ...]` runs them."""
