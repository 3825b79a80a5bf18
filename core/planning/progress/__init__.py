"""Records how far the shop has got.

`recording` moves the present on and marks steps, and `corrections` takes back what a new fact rules out.
`catching_up` moves the present on where the data has changed since the plan, and `advance` says how far it
went. `period` makes the present time zero, with the `rests` of running work.
"""
