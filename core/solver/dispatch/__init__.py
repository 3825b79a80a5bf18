"""Dispatching: the shop is simulated in time order, and a free machine takes the most urgent job.

`priorities` turns a `Policy` into each operation's urgency, `simulation` runs the shop on the `state` arrays,
and `heap` keeps its agenda and its queues in order. `filling` fills an oven, `changing` weighs a tool's
change, and `calling` sends an AGV.
`policy_search` tries one policy after another, and `head` keeps the beginning of an earlier plan. `greedy`
is a second rule, for the makespan, and `recipes` holds its weights.
"""
