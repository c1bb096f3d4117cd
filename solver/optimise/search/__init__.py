"""The cheapest looped schedule for one profile and one battery size."""
