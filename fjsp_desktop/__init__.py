"""FJSP Desktop: the window and the command line."""
