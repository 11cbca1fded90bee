"""From edges to focus: noise, the sharp-or-soft verdict, steadiness, score and budget."""
