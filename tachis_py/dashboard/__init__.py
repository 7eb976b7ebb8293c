"""Shows a report as a static site, which loads nothing from outside."""
