"""Running the solver from the window, and watching it.

`controls` asks the `runner` for a solve. The runner waits for the `engine` to load the solver, runs `worker`
on a thread, and puts the plan in the document. Its signals feed `status` and `evolution`, which draws the
`curves` on a `plot`. `search_panel` holds the choice of algorithm, the `chromosome`, the `settings_panel`
and the `rate_panel`. `studies` opens the dialogs that run many solves, `fleet_dialog` and
`comparison_dialog`.
"""
