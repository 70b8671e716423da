"""What the flat pictures and the 3D ones share: what to draw, as plain arrays and colours."""
