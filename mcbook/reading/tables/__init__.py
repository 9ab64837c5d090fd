"""From bytes to rows and cells, and the choice of the magnitude column."""
