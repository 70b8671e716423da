"""The calculation report: `document` puts it together, and the other modules write chapters."""
