"""Everything that a user can do on the Region page."""
