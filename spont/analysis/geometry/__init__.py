"""From the model's coordinates to a triangulation."""
