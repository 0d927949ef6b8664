"""The frame around every page, and the loop that turns clicks into a new page."""
