"""The pages of the dashboard, and the Dash application that joins them."""
