"""Find as many roots as the census counts by Newton's method from random points, where most paths would diverge."""
