"""What each exercise expects, and the judge of a student's answer."""
