"""Serving many visitors: settings, shared storage, leases, job processes and HTTP guards."""
