"""Edits that reach further than one cell, as functions from an instance to an instance."""
