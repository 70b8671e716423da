"""Write results to a folder, read them back, and tell which are still valid."""
