"""What the process needs before a window opens.

`display` says what to do if Qt cannot open one, `crash` keeps the log and catches unexpected errors, and
`collector` keeps garbage collection on the window's thread.
"""
