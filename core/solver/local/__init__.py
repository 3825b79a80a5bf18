"""The compiled local searches. Each changes a timed graph in place, and remembers the best plan that it saw.

`tabu` is for the makespan of plain shops, and `windows` confines it to a stretch of time. `extended_tabu`
adds workers and assemblies, and `due_date_tabu` is for tardiness. Each has its moves beside it. `annealing`
knows every rule: it makes a move in a `trial`, and judges its `energy` by tails or by `gradients`.
"""
