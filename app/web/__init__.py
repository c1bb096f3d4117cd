"""HTTP routes that do not use Dash, and support for a URL prefix."""
