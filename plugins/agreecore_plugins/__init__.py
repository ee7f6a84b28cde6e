"""The built-in methods, statistics and reporters."""
