"""A station's rails, point machines and signals, and the trains that run over them."""
