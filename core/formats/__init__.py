"""Files to the model and back.

`files` loads and saves by name. `importer` recognises a file by its content and hands it to `json`, to
`research`, or to `sheets`, whose grids of cells `tables` reads. What a reader assumes or has to ask goes
through `guesses`, and `profiles` keeps the answers. An import gives a shop, and a `report` of what the
export said; `summary` puts the shop in words. `export` writes the formats that are not JSON.
`text` reads every date and number, and `working_hours` asks for the shifts that an export lacks.
"""
