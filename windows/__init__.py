"""The zip for Windows that needs nothing installed: building it, and trying it under Wine."""
