"""What a planner does with a plan. Each function takes frozen data and returns new data.

`changes` alters the shop, `progress` records its past, `retiming` times a plan anew, and `what_if` tries
changes out. They share `edits` to a frozen shop, `pins`, the `matching` of steps between two versions of the
data, and the `effects` of a change on other orders. `risk` has the floor simulator run a plan.
`core.project` makes commands of all these.
"""
