"""From a planner's tables to a shop.

`detect` finds each `table` on a sheet and gives its columns their `roles`, by the words in `vocabulary` and
`export_words`. The `readers` then enter the rows into a `draft` of the shop, reading cells through `values`.
"""
