"""One folder for each tab of the dashboard. No page imports another."""
