"""The geometry of elements: shape function gradients and integration rules."""
