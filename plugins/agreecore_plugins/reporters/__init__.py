"""The built-in reporters: one module a reporter, and the wording and layout that they share."""
