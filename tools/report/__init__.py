"""What a log says about trains and equipment."""
