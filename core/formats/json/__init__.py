"""The JSON files. `text` parses and prints, `codec` describes each key once for both directions, and
`instance`, `schedule` and `project` list the keys of each file.
"""
