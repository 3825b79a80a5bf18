"""Each table as plain rows and columns over an instance, with no widgets.

A `sheet` gives its cells as text, and turns an edit into a new instance. Most modules hold one table. `named`
is the base of those whose rows other data refers to, and `routings` is built from `steps` and the columns in
`routing_columns` and `where_columns`.
"""
