"""What the results say, in sentences and in the order that the Board hears them."""
