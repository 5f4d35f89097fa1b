"""Hours from ISO 15143-3 (AEMP 2.0) fleet snapshots."""
