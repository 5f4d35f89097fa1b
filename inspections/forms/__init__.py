"""What pages ask for. A form reads what was typed and hands it to a service, which has the last word."""
