"""The geometrically exact rod: its mesh, its residual and its tangent. It knows nothing of paths."""
