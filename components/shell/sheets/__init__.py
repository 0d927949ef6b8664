"""The one view of a sheet and its reading, for a review, a region and a field study."""
