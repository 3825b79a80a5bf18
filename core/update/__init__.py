"""Brings a planned shop up to date: a three-way merge of the last export, today's, and the shop.

`memory` keeps what the last export said, and `migration` recovers that for files of the second release.
Today's export is read over it. `identity` and `renumbering` then give the shop's orders and steps today's
names and numbers, and `merge` goes through the orders: `fields` merges one record, `steps` a routing,
`scrap` and `lots` settle the pieces, and `records` decides each step's progress. `repairs` makes machines,
trips and pins fit that. What cannot be known is put as `questions`.

`typed` records a table of progress by the same rules. `recognising` tells an export from a file that is
merely imported.
"""
