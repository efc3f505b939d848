"""What each lane and client costs and earns, and what a new client would add."""
