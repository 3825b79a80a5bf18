"""The text formats of research.

`numbers` hands out a file's numbers in turn, each of the `layouts` tries to account for all of them, and
`reader` chooses the layout and returns a shop.
"""
