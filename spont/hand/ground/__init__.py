"""The ground in each phase, taken as level layers, and the earth pressure that it gives."""
