"""Files as grids of `cells`, with no knowledge of shops.

`workbooks` reads a spreadsheet through `xlsx`, `xls` or `ods`, and `delimited` reads CSV and pasted text,
parted by one of the `separators`. The grids then go to `core.formats.tables`.
`writing` turns rows back into a file.
"""
