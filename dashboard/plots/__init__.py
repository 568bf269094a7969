"""Charts: declared as layers, built by HoloViews, kept live in the page, and exported for slides."""
