"""What all parts of the window share: forms, messages, the theme, dates and background work.

Nothing here knows the open document.
"""
