"""AGVs that are sent on call, take turns and charge: a part that is passed in to the floor simulator.

`roads` turns the floor into arrays, and `state` holds those of a run. `calls` is where the simulation's loop
meets the fleet. `manager` gives loads to AGVs, `routing` finds each route and books it in the `reservations`,
and `charging` acts on the levels that `batteries` sets. `simulator` runs a plan with this part, and reads
what the AGVs did.
"""
