"""report.html: which tables go into it, and what is said about them."""
