"""What the process needs before a window opens: a display, a log and safe garbage collection."""
