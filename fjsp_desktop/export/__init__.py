"""Images, PDF and printing, all by way of the chart's painter.

`actions` takes the scene on show. `chart` writes it whole as PNG, SVG or PDF. `report` cuts it into pages
(`chart_pages`, `table_pages`, `list_pages`), `pages` gives those their margins, and `printing` sends them
to a printer or a PDF. `preview` shows them first, in a `page_view`.
"""
