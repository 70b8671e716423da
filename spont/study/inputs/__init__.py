"""The models of a study: which keys are varied, and the values that each run gives them."""
