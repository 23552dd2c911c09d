"""What has no physics in it: errors, array idioms, text, progress."""
