"""The Data page, and the edits that only it makes."""
