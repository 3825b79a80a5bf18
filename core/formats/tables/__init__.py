"""From a planner's tables to a shop.

`detect` finds each `table` on a sheet and gives its columns their `roles`, by the `header_words` that
`vocabulary` looks up, and by `export_words`. The `readers` then enter the rows into a `draft` of the shop,
reading cells through `values`, and keep as `facts` what can be settled only at the end.
"""
