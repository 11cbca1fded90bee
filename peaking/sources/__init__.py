"""Where frames come from. Each source yields timestamped frames."""
