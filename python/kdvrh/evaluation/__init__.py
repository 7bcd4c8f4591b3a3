"""What is computed from plans: q itself, the eigenfunction, the contours and the far fields."""
