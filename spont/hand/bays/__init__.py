"""Excavation in short bays, where the waling carries load to the neighbouring sections."""
