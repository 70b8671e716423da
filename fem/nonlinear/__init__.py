"""Solution of the nonlinear equations. Nothing here knows the kinds of element."""
