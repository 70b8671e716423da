"""Laws of plates, interfaces, springs and the waling."""
