"""The kinds of reflection coefficient, behind the interface that the planner uses."""
