"""What a review can say of its own settings: which its data support, and which are out of date."""
