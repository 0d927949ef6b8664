"""Dash Pages. Each page's module holds its layout and its callbacks."""
