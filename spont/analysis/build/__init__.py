"""Translate the model into the engine's terms."""
