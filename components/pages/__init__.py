"""The layouts of whole pages and of the screens that open over them."""
