"""The floor's one painter. A `Scene` says what to draw, a `Frame` where, and `painter` draws it."""
