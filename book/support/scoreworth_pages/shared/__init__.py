"""What a few pages share. What all of them share is in `scoreworth.display`."""
