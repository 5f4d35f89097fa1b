"""The only code that writes. Pages, the API, imports and tasks all call it.

A write takes `by`, the user, or None for a command run on the server. It raises Django's PermissionDenied,
or its ValidationError with a message for each field, and then has stored nothing.
"""
