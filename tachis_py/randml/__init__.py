"""RandML, the language of `theories/lang`, as Python data."""
