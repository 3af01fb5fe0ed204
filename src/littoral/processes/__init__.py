"""Organisms and cycles. None of them knows which domain it runs in."""
