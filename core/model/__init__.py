"""The shop and its plans as frozen data, and what can be wrong with them.

An `instance` is the shop and a `schedule` its plan; a `project` holds both with the `settings`. Each field
names one of the `kinds`, from which renames and changes of unit follow. `validation` lists the `problems`.
`calendar`, `capabilities`, `precedence` and `travel` spell out what the fields mean, in exact `ticks`, and
`remaining` separates the past from what is left to plan. `changes` has the edits that reach several tables.
"""
