"""What the project browser and `loomwave list` show, as plain data. No Qt here."""
