"""One package per page. Each has `page(state)`, which builds it when it is first opened."""
