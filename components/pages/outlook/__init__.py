"""The Outlook page: the next 7, 30 and 90 days, for usual weather or a storm."""
