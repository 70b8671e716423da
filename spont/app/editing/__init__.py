"""Read and change the model file as the forms see it. Nothing here knows the browser."""
