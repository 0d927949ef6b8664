"""The Update page, and the edits that only it makes."""
