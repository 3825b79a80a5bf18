"""A plan's life. Each command is a function from a `Project` to an `Outcome`: a new project and its news.

The window adds a dialog and one undo step to a command, and `fjsp` adds flags. A command that cannot be done
raises a `ProblemError`, and changes nothing.

`searching` solves and replans, `present` records how far the shop has got, `events` what went wrong, and
`updating` takes in an export. `by_hand` moves and pins, `proposals` improves and accepts promises and
remedies, and `kept_plans` keeps plans under a name. `floor_settings` sets the variation and just in time.
All put data under a plan, or a plan over data, by way of `plans`.
"""
