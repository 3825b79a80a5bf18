"""What a planner does with a plan. Each function takes frozen data and returns new data.

`pins`, `events`, `lots` and `overtime` change the shop, by way of `edits`. `progress` records the past, and
`corrections` takes back what a new fact rules out. Where the data has changed since the plan, `matching`
pairs the steps and `catching_up` moves the present on. `moves` (with `sequencing`), `pushing` and `period`
time a plan anew with the solver's arrays, so they and `progress` load the compiler.
"""
