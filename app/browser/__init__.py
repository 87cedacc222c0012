"""What the project browser shows, as plain data. No Qt here."""
