"""Questions about a shop or a schedule. Nothing here changes either, or loads the solver.

A `timeline` indexes a schedule. From it, `feasibility` checks the rules (with `trip_rules`, `resource_rules`
and `oven_rules`), and `figures`, `utilisation` and `load` count. `waits` finds what held each operation up,
which `explain`, `reasons` and `lateness` put in words. `work_lists` says what each machine has to do, and
`changes` compares two schedules. `bound` and `pin_conflicts` need only the problem.
"""
