"""Writes what plugins produce: safely as text, and whole or not at all."""
