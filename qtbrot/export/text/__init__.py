"""Setting a caption's words in type: choosing fonts, shaping, breaking lines and drawing."""
