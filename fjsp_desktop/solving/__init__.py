"""Running the solver from the window, and watching it."""
