"""Files to the model and back.

`files` loads and saves by name. `importer` recognises a file by its content and hands it to `json`, to
`research`, or to `sheets`, whose grids of cells `tables` reads. `export` writes the formats that are
not JSON.
"""
