"""Running the solver from the window, and watching it.

`controls` asks the `runner` for a solve. The runner waits for the `engine` to load the solver, runs `worker`
on a thread, and puts the plan in the document. Its signals feed `status`, the live plot in `evolution` and
the `chromosome` under it. `search_panel` holds those two, the choice of algorithm, its `settings_panel`
and the `rate_panel`. `studies` opens the dialogs that run many solves, `fleet` and `comparison`.
"""
