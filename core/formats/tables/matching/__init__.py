"""Finds, for each field that we need, the column that has it.

A header `meanings` only claims a column, and its cells may veto that. `kinds` tells what each table holds.
A `sheet` then gives out the roles: first the planner's answers, then in routings the `order_and_step` and the
`where_and_time`, and in `side_tables` whatever they share with the routings. What the evidence does not carry
is a question, as are the `doubts` about a role and every `unread` column that may change the plan. `settle`
runs these in turn.
"""
