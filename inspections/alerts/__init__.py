"""Reminders: from alerts to messages, and from the outbox to the mail server."""
