"""What happens to a plan before and after a search.

`warm_start` turns an earlier schedule into an ordering. `stability` takes back changes that gain
nothing, `left_shift` lets trips leave sooner, and `checking` is the only way out: through the
feasibility check.
"""
