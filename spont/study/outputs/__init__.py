"""What a study gives: its columns of results, their criteria, its table and its plot."""
