"""Routes beside the dashboard, and the web server that carries them all."""
