"""The `fjsp` command: a module per subcommand. Qt is loaded only to draw.

`main` parses the line and turns errors into `statuses`. A command reads its shop through `inputs`, searches
under `progress`, writes its files through `saving`, and prints through `printing`.
"""
