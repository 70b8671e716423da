"""The state of the ground that a stage prescribes: properties, weight and pore pressure."""
