"""Dispatching: the shop is simulated in time order, and a free machine takes the most urgent job.

`priorities` turns a `Policy` into each operation's urgency, `simulation` runs the shop on the `state` arrays,
and `heap` keeps its agenda and its queues in order. `policy_search` tries one policy after another. `greedy`
is a second rule, for the makespan, and `recipes` holds its weights.
"""
