"""The parts of the spring method: the beam, its soil springs, and their bed moduli."""
