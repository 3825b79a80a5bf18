"""Questions about a shop or a schedule."""
