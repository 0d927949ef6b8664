"""The What if page, and its scenarios."""
