"""A reader for each kind of table. `assembly` calls them in turn on one draft of the shop."""
