"""What is done to scenarios, whichever model made them."""
