"""The written review, as a Word document or a web page."""
