"""The drill: frauds planted in a copy of the applications, and what a stored run makes of them."""
