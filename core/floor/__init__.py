"""The floor, and a plan as it happens on it.

`edits` and `tables` change the floor. `replay` says where each job and AGV of a plan is at any moment,
`traffic` counts trips and queues, `orders` lists the transport orders, and `run_figures` says how a fleet
on call spent its time.
"""
