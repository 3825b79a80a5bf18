"""Single cells as people type them: numbers, lengths of time, dates and the labels of steps."""
