"""Videos, pictures and folders."""
