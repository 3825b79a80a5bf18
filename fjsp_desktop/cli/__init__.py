"""The `fjsp` command: a module per subcommand. Qt is loaded only to draw."""
