"""What a planner does with a plan. Each function takes frozen data and returns new data.

`pins`, `events`, `holds`, `interruption`, `new_orders`, `lots` and `overtime` change the shop, by way of
`edits`. `progress` records the past, and `corrections` takes back what a new fact rules out. Where the data
has changed since the plan, `matching` pairs the steps and `catching_up` moves the present on. `moves` (with
`sequencing`), `insertion` and `pushing` time a plan anew with the solver's arrays. `promising` and `remedies`
try changes that way, and `effects` says what they cost. `just_in_time` shifts a plan as far as its `slack`
allows, and `risk` has the floor simulator run it. `core.project` makes commands of all these.
"""
