"""Brings a planned shop up to date from today's export.

`orders.import_base` is the shop that the export is read into. `run.update` then moves the present on by the
old plan, and goes through the orders: `steps` lines up the old routing with the export's, `lots` shares a
step's progress among an order's lots, and `records` decides what holds where the plan, the planner and the
export differ. `repairs` makes machines, trips and pins fit that record. Out come a project and its `news`.

`digests` remember the last export, which tells its changes from those typed by hand. `typed` records a table
of progress, in the words that `phrases` reads, by the same rules. `recognising` tells an export from a file
that is merely imported.
"""
