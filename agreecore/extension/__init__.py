"""How plugins are described, found, configured and called."""
