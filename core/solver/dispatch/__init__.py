"""Dispatching: the shop is simulated in time order, and a free machine takes the most urgent job.

`priorities` turns a `Policy` into each operation's urgency, and `simulation` runs the shop on the `state`
arrays. `decisions` picks jobs and machines, and `heap` keeps the agenda and the queues in order. `oven_loads`
fills an oven, `tool_changes` weighs a tool's change, and `trips` sends an AGV.

`policy_search` tries one policy after another, with `policy_strategy` for its settings. `kept_start` keeps
the beginning of an earlier plan. `greedy` is a second rule, for the makespan, with `greedy_plans`.
"""
