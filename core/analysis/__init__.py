"""Questions about a shop or a schedule. Nothing here changes either, or loads the solver.

A `timeline` indexes a schedule. From it, `feasibility` checks the rules (with `trip_rules` and
`resource_rules`), `figures` and `use` count, and `waits` finds what held each operation up, which `explain`
and `reasons` put in words. `changes` compares two schedules. `bound`, with its `prices`, and `pin_conflicts`
need only the problem.
"""
