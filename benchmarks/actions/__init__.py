"""Times every action through the window, `fjsp` and the API. Linux only.

`scenario` plans a plant and chooses what the actions work on. `api`, `command_line` and `window` each do the
actions in one way, and `measuring` runs a way in a process of its own and prints a row for each action.
"""
