"""What the protocol editor does to a protocol's text, without any page."""
