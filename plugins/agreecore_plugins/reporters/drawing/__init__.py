"""What the page and the figure share: where events stand, how matrices are shaded, and the colours."""
