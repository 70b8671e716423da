"""Slender steel pipe piles, after the Swedish Commission on Pile Research."""
