"""Access control: login, allowed host names, trusted proxies and security headers."""
