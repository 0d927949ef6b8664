"""What a visitor can do to a review, as plain functions with no Dash. Callbacks call these."""
