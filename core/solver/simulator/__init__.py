"""The floor simulator: a plan as the floor would work it, with other lengths than the planned ones.

`lengths` draws those of each run, and `running` the ends of the work that is on the machines. `floor` runs
dispatching's loop on them, with the plan's lists in place of a rule. `judge` compares plans by its runs.
"""
