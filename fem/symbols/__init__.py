"""What the 3-D views and the line sketches share: the symbols of loads, and the colours."""
