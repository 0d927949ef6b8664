"""The presentation, as PowerPoint slides."""
