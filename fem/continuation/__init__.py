"""Follow an equilibrium path of the rod's equations, and locate its critical points."""
