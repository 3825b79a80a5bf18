"""The open file: its undo history, checking, saving and recovery."""
