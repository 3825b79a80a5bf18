"""From a shop to a checked schedule. Only this package loads numba.

`run.solve` derives the problem, turns it into the arrays of `graph`, and hands them to one algorithm:
`hybrid` (which improves plans by the searches in `local`) or the paper's `genetic`. `monitor` keeps the
limits and the best plan, and `finishing` tidies that plan and checks it. `compiler` compiles and caches
the kernels. `insertion` serves a planner's actions, which change a plan without a search.
"""
