"""The text formats of research. `reader` takes a file's `numbers` in turn and returns a shop."""
