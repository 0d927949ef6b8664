"""The Field estimates page, and its panels."""
