"""What is drawn: highlights, aids, views of the picture and the status line."""
