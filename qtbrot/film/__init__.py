"""What a timeline leaves automatic, worked out so that it stays steady from frame to frame."""
