"""Brings a planned shop up to date: a three-way merge of the last export, today's, and the shop.

`last_export` keeps what the last export said, and `migration` recovers that for files of the second release.
Today's export is read over it. `identity` and `renumbering` then give the shop's orders and steps today's
names and numbers. `merge` gathers the three `sides`, and makes an `order_merge` for each order. There
`fields` merges one record, `steps` a routing, `scrap` and `lots` settle the pieces, and the `recorder`
decides each step's progress. `consistency` then makes machines, trips and pins fit that. What cannot be
known is put as `questions`.

`typed_progress` records a table of progress by the same rules. `detection` tells an export from a file that
is merely imported.
"""
