"""Origin times: which columns hold them, how to read those, and which are placeholders."""
