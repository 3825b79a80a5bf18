"""Each table as plain rows and columns over an instance, with no widgets."""
