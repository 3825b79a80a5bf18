"""From a planner's tables to a shop.

`layout` finds each `table` on a sheet. `matching` finds the `column` that has each of our `fields`, by its
header, which `vocabulary` looks up, and by its cells. The `readers` then enter the rows that `row_filter` and
`bad_rows` leave into a `draft` of the shop, reading cells through `values`, and keep as `facts` what can be
applied only at the end.
"""
