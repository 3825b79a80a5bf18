"""Reads each kind of table into the draft of a shop. `all_tables` calls the readers in turn.

`routings` groups rows into `steps` and makes `operations` of them, from `wide` columns or named `choices`.
Once the `orders` are in, `time_basis` decides what the times are for, `parts` hands routings to orders,
`links` says what waits for what, and `progress` takes out finished work. The rest describe the machines
and the shop.
"""
