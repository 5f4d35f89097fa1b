"""Spreadsheets and telematics, in and out."""
