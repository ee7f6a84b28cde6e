"""The built-in file formats: one module a format, and the readers that they share."""
