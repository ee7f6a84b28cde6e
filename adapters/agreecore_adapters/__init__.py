"""The built-in file formats: a module or package for each, and three packages that they share.

`reading` turns bytes into text, sheets, times and records. `plain` tells apart the sheets that no one program
wrote (events, ratings, table, counts). `writing` arranges records for exporters, and says what is lost.
"""
