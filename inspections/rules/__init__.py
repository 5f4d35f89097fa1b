"""How hours, wear, condition and due dates are worked out: plain Python, with no Django and no clock."""
