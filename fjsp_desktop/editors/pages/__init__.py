"""A page for each tab of the shop data. `page`, `owners` and `hours` are the bases of the others."""
