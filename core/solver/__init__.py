"""Model to integer arrays, search, and back to a schedule."""
