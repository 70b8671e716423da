"""The parts that figures are built from: the page, its panels, their axes and their lettering."""
