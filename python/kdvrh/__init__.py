"""Solutions of the Korteweg-de Vries equation at any (x, t), with no time stepping."""
