"""The default algorithm: populations whose every child is improved by a local search."""
