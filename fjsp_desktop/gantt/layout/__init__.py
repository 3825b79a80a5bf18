"""A plan as `lanes` of `bars`, and where times and lanes fall on a surface. Nothing is drawn here."""
