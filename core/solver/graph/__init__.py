"""A plan as a graph of operations and trips, which every algorithm works on.

`arrays` fills the records of `shop` from a `ProblemData`. `building` puts an ordering into a graph of
`nodes`, `timing` times it, `candidates` keeps the result as a value, and `schedules` turns it back into the
model. Ovens (`loads`, `load_building`), `overlap`, `tools` and unattended work (`working_hours`) are compiled
only for a shop that has `special_rules`.
"""
