"""Finds the tables on a sheet, and tells what each is and what its columns hold."""
